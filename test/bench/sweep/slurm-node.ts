import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { until } from './running.js';

const DAEMONS = { munged: '/usr/sbin/munged', slurmctld: '/usr/sbin/slurmctld', slurmd: '/usr/sbin/slurmd' };
export const SLURM_TOOLS = [...Object.values(DAEMONS), 'sbatch', 'squeue', 'scontrol', 'scancel', 'sinfo'];
const MAX_ARRAY_SIZE = 3;

const LOOPBACK = '127.0.0.1';

/**
 * Slurm binds either to every address or to that of the host's name. Where that is not the loopback, as in most
 * containers, Debian's libnss-wrapper gives the daemons a hosts file of their own.
 */
function loopbackEnvironment(folder) {
  const hosts = join(folder, 'hosts');
  writeFileSync(hosts, `${LOOPBACK} ${hostname()}\n`);
  for (const env of [{ LD_PRELOAD: 'libnss_wrapper.so', NSS_WRAPPER_HOSTS: hosts }, {}]) {
    const { stdout, stderr } = spawnSync('getent', ['ahostsv4', hostname()], {
      env: { ...process.env, ...env },
      encoding: 'utf8',
    });
    if (stderr === '' && stdout.startsWith(`${LOOPBACK} `)) return env;
  }
  throw new Error(`${hostname()} does not resolve to ${LOOPBACK}; install libnss-wrapper`);
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function configuration(folder) {
  const [controllerPort, nodePort] = await freePorts(2);
  const [host] = hostname().split('.');
  const user = userInfo().username;
  return `ClusterName=resflow
SlurmctldHost=${host}(${LOOPBACK})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket,cred_expire=5
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
KillWait=1
ReturnToService=2
MaxArraySize=${MAX_ARRAY_SIZE}
NodeName=node NodeHostname=${host} NodeAddr=${LOOPBACK} CPUs=2 RealMemory=4096
PartitionName=main Nodes=node Default=YES PriorityTier=1
PartitionName=urgent Nodes=node PriorityTier=2 PreemptMode=OFF
`;
}

/** A cluster of one node on loopback, with a munge key and socket of its own. Commands reach it through `env`. */
export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(join(folder, 'slurm.conf'), await configuration(folder));
  const outside = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH)_/.test(name));
  const env = { ...Object.fromEntries(outside), SLURM_CONF: join(folder, 'slurm.conf') };
  const run = (command, ...args) => execFileSync(command, args, { env, cwd: folder, encoding: 'utf8' }).trim();
  const daemons: ChildProcess[] = [];
  const start = (name, ...args) =>
    daemons.push(spawn(DAEMONS[name], args, { env: { ...env, ...loopbackEnvironment(folder) }, stdio: 'ignore' }));
  const log = (name) => readFileSync(join(folder, `${name}.log`), { encoding: 'utf8', flag: 'a+' });

  async function stopDaemons() {
    for (const daemon of daemons.toReversed()) {
      if (daemon.exitCode === null && daemon.kill()) await once(daemon, 'exit');
    }
    rmSync(folder, { recursive: true, force: true });
  }

  async function drain() {
    run('scancel', '--me');
    await until(() => run('squeue', '--noheader') === '', 'the queue to empty');
  }

  try {
    const files = ['key-file=munge.key', 'socket=munge.socket', 'pid-file=munge.pid', 'seed-file=munge.seed'];
    start('munged', '--foreground', ...files.map((file) => `--${file.replace('=', `=${folder}/`)}`));
    await until(() => existsSync(join(folder, 'munge.socket')), 'munged');
    start('slurmctld', '-D', '-c');
    await until(() => log('slurmctld').includes('Running as primary'), 'slurmctld');
    start('slurmd', '-D', '-N', 'node');
    await until(() => run('sinfo', '--noheader', '--partition=main', '--format=%t') === 'idle', 'the node');
  } catch (error) {
    const logs = log('slurmctld') + log('slurmd');
    await stopDaemons();
    throw new Error(`${error.message}\n${logs}`);
  }
  return { env, run, log, drain, stop: () => drain().finally(stopDaemons) };
}
