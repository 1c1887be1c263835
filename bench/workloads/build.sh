#!/bin/sh
# build.sh [OUT [NAME...]]: compiles the bundled workloads into OUT (default: bin/ beside this script).
# Needs Debian's gcc-riscv64-linux-gnu. The committed executables come from Debian 12's GCC 12.2, which
# reproduces them byte for byte. Another compiler gives the same output from other instructions.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
out=${1:-$here/bin}
[ $# -eq 0 ] || shift
mkdir -p "$out"
out=$(cd "$out" && pwd)
cd "$here/src"
[ $# -gt 0 ] || set -- *.c
for name; do
  name=${name%.c}
  # The compiler must not turn the runtime's own memset and memcpy into calls to themselves.
  riscv64-linux-gnu-gcc -std=c11 -O2 -march=rv64gc -mabi=lp64d -Wall -Wextra \
    -ffreestanding -fno-tree-loop-distribute-patterns -fno-pie -fno-stack-protector -fno-ident \
    -fno-asynchronous-unwind-tables -ffp-contract=off -nostdlib -static -no-pie -Wl,--build-id=none \
    "$name.c" runtime/runtime.c -o "$out/$name"
done
