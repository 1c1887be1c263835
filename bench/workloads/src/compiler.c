/* A compiler's middle and back end on three-address code: value numbering with constant folding over extended basic
   blocks, liveness by iteration, dead-code removal, and register allocation by colouring an interference graph.
   Check: an evaluator runs each function before and after, and must see the same values emitted. */
#include "runtime/runtime.h"

enum { FUNCTIONS = 16, STATEMENTS = 34, VARIABLES = 14, MACHINE_REGISTERS = 12 };
enum { MAX_REGISTERS = 512, MAX_BLOCKS = 128, MAX_VALUES = 2048, BUCKETS = 256, SET_WORDS = MAX_REGISTERS / 64 };

/* Operations from ADD on have two sources. BRANCH ends a block, taking its first successor unless the source is 0. */
typedef enum {
  CONSTANT, INPUT, COPY, EMIT, BRANCH, ADD, MULTIPLY, AND, XOR, SUBTRACT, SHIFT, LESS, OPERATIONS
} Operation;

typedef struct Instruction {
  Operation operation;
  int target, source[2];
  uint32_t constant;
  struct Instruction *previous, *next;
} Instruction;

typedef struct {
  uint64_t words[SET_WORDS];
} Set;

typedef struct Block {
  Instruction code; /* the sentinel of a ring */
  struct Block *successor[2];
  int predecessors, loop_depth;
  Set reads, writes, live_in;
} Block;

typedef struct {
  Block blocks[MAX_BLOCKS];
  int block_count, registers;
} Function;

#define EACH_BLOCK(name, function) \
  for (Block *name = (function)->blocks; name < (function)->blocks + (function)->block_count; name++)
#define FORWARDS(name, block) for (Instruction *name = (block)->code.next; name != &(block)->code; name = name->next)
#define BACKWARDS(name, block) \
  for (Instruction *name = (block)->code.previous; name != &(block)->code; name = name->previous)

static int sources_of(const Instruction *it) { return it->operation >= ADD ? 2 : it->operation >= COPY; }
static bool has_target(const Instruction *it) { return it->operation != EMIT && it->operation != BRANCH; }

static void delete(Instruction *it) {
  it->previous->next = it->next;
  it->next->previous = it->previous;
}

static uint32_t compute(Operation operation, uint32_t a, uint32_t b) {
  switch (operation) {
  case ADD: return a + b;
  case MULTIPLY: return a * b;
  case AND: return a & b;
  case XOR: return a ^ b;
  case SUBTRACT: return a - b;
  case SHIFT: return a >> b % 8;
  default: return a < b;
  }
}

/* Sets of registers */

static bool contains(const Set *set, unsigned member) { return set->words[member / 64] >> member % 64 & 1; }
static void include(Set *set, unsigned member) { set->words[member / 64] |= (uint64_t)1 << member % 64; }
static void exclude(Set *set, unsigned member) { set->words[member / 64] &= ~((uint64_t)1 << member % 64); }

static int list_members(const Set *set, int *members) {
  int count = 0;
  for (int word = 0; word < SET_WORDS; word++) {
    int member = word * 64;
    for (uint64_t bits = set->words[word]; bits; bits >>= 1, member++) {
      while (!(bits & 0xff)) bits >>= 8, member += 8;
      if (bits & 1) members[count++] = member;
    }
  }
  return count;
}

/* Making functions */

static Instruction instructions[8192];
static int instruction_count;
static Function *building;
static Block *current;

static Block *new_block(int loop_depth) {
  require(building->block_count < MAX_BLOCKS, "too many blocks");
  Block *block = &building->blocks[building->block_count++];
  block->code.previous = block->code.next = &block->code;
  block->loop_depth = loop_depth;
  return block;
}

static void connect(Block *from, int which, Block *to) {
  from->successor[which] = to;
  to->predecessors++;
}

static int append(Operation operation, int target, int first, int second, uint32_t constant) {
  Instruction *it = &instructions[instruction_count++];
  *it = (Instruction){operation, target, {first, second}, constant, current->code.previous, &current->code};
  it->previous->next = current->code.previous = it;
  return target;
}

static int temporary(void) { return building->registers++; }
static int constant(uint32_t value) { return append(CONSTANT, temporary(), 0, 0, value); }

static int expression(int depth) {
  int dice = random_below(8);
  if (!depth || !dice) return dice >= 6 ? constant(random_below(5)) : random_skewed(VARIABLES);
  int first = expression(depth - 1), second = expression(depth - 1);
  return append(ADD + random_below(OPERATIONS - ADD), temporary(), first, second, 0);
}

static void statements(int count) {
  while (count > 0) {
    int dice = random_below(16), inner = 1 + random_below(4), depth = current->loop_depth;
    Block *before = current;
    if (dice < 3 && count > 2 * inner) {
      int first = expression(1), second = expression(1);
      append(BRANCH, 0, append(LESS, temporary(), first, second, 0), 0, 0);
      Block *ends[2];
      for (int arm = 0; arm < 2; arm++) {
        connect(before, arm, current = new_block(depth));
        statements(inner);
        ends[arm] = current;
      }
      current = new_block(depth);
      for (int arm = 0; arm < 2; arm++) connect(ends[arm], 0, current);
      count -= 2 * inner;
    } else if (dice < 5 && count > 2 * inner) {
      int counter = constant(2 + random_below(2));
      Block *body = current = new_block(depth + 1);
      connect(before, 0, body);
      statements(2 * inner);
      append(BRANCH, 0, append(SUBTRACT, counter, counter, constant(1), 0), 0, 0);
      connect(current, 0, body);
      connect(current, 1, new_block(depth));
      current = current->successor[1];
      count -= 2 * inner;
    } else {
      int value = expression(2);
      append(dice > 13 ? EMIT : COPY, random_below(VARIABLES), value, 0, 0);
      count--;
    }
  }
}

static void make_function(Function *function) {
  building = function;
  current = new_block(0);
  for (int i = 0; i < VARIABLES; i++) append(i % 4 == 1 ? CONSTANT : INPUT, temporary(), 0, 0, random_bits());
  statements(STATEMENTS);
  for (int i = 0; i < VARIABLES; i += 2) append(EMIT, 0, i, 0, 0);
  require(function->registers <= MAX_REGISTERS, "too many registers");
}

/* Value numbering */

typedef struct Value {
  Operation operation;
  struct Value *operand[2], *next_in_bucket, **bucket;
  uint32_t constant;
  int home; /* a register that held it once, and may still */
} Value;

static Value values[MAX_VALUES], *value_top = values, *buckets[BUCKETS], *value_in[MAX_REGISTERS];
static struct Binding {
  int holder;
  Value *before;
} bindings[MAX_VALUES], *binding_top = bindings;

static void bind(int holder, Value *value) {
  *binding_top++ = (struct Binding){holder, value_in[holder]};
  if (value_in[value->home] != value) value->home = holder;
  value_in[holder] = value;
}

static Value *intern(Operation operation, Value *a, Value *b, uint32_t constant) {
  uint32_t hash = operation + 31 * constant + (a ? 7 * (a - values) : 0) + (b ? 113 * (b - values) : 0);
  Value **bucket = &buckets[hash % BUCKETS];
  for (Value *it = *bucket; it; it = it->next_in_bucket)
    if (it->operation == operation && it->operand[0] == a && it->operand[1] == b && it->constant == constant) return it;
  *value_top = (Value){operation, {a, b}, *bucket, bucket, constant, 0};
  return *bucket = value_top++;
}

/* A register that was last written outside the extended block holds an unknown of its own. */
static Value *value_of(int holder) {
  if (!value_in[holder]) bind(holder, intern(COPY, NULL, NULL, holder));
  return value_in[holder];
}

static bool is_constant(const Value *value, uint32_t number) {
  return value->operation == CONSTANT && value->constant == number;
}

static Value *simplify(Operation operation, Value *a, Value *b) {
  if (a->operation == CONSTANT && b->operation == CONSTANT)
    return intern(CONSTANT, NULL, NULL, compute(operation, a->constant, b->constant));
  if (operation <= XOR && (a->operation == CONSTANT || (b->operation != CONSTANT && a > b))) SWAP(a, b);
  if (a == b && operation == AND) return a;
  if (a == b && (operation == XOR || operation == SUBTRACT || operation == LESS))
    return intern(CONSTANT, NULL, NULL, 0);
  if (is_constant(b, 0)) return operation == MULTIPLY || operation == AND || operation == LESS ? b : a;
  if (is_constant(b, 1) && operation == MULTIPLY) return a;
  return intern(operation, a, b, 0);
}

/* What is known at the end of a block holds in each successor that has no other predecessor. */
static void number_values(Block *block) {
  Value *first_value = value_top;
  struct Binding *first_binding = binding_top;
  FORWARDS(it, block) {
    Value *operand[2] = {NULL, NULL};
    for (int i = 0; i < sources_of(it); i++) {
      operand[i] = value_of(it->source[i]);
      if (value_in[operand[i]->home] == operand[i]) it->source[i] = operand[i]->home;
    }
    if (!has_target(it)) continue;
    Value *result = it->operation >= ADD    ? simplify(it->operation, operand[0], operand[1])
                    : it->operation == COPY ? operand[0]
                                            : intern(it->operation, NULL, NULL, it->constant);
    if (result->operation == CONSTANT) it->operation = CONSTANT, it->constant = result->constant;
    else if (value_in[result->home] == result) it->operation = COPY, it->source[0] = result->home;
    bind(it->target, result);
  }
  for (int i = 0; i < 2; i++)
    if (block->successor[i] && block->successor[i]->predecessors == 1) number_values(block->successor[i]);
  while (binding_top > first_binding) binding_top--, value_in[binding_top->holder] = binding_top->before;
  while (value_top > first_value) value_top--, *value_top->bucket = value_top->next_in_bucket;
}

/* Liveness */

static void find_live_out(const Block *block, Set *live) {
  *live = (Set){0};
  for (int i = 0; i < 2 && block->successor[i]; i++)
    for (int word = 0; word < SET_WORDS; word++) live->words[word] |= block->successor[i]->live_in.words[word];
}

static void step_back(const Instruction *it, Set *live) {
  if (has_target(it)) exclude(live, it->target);
  for (int i = 0; i < sources_of(it); i++) include(live, it->source[i]);
}

static void find_liveness(Function *function) {
  EACH_BLOCK(block, function) {
    block->reads = block->writes = block->live_in = (Set){0};
    BACKWARDS(it, block) {
      step_back(it, &block->reads);
      if (has_target(it)) include(&block->writes, it->target);
    }
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (int i = function->block_count; i--;) {
      Block *block = &function->blocks[i];
      Set out;
      find_live_out(block, &out);
      for (int word = 0; word < SET_WORDS; word++) {
        uint64_t in = block->reads.words[word] | (out.words[word] & ~block->writes.words[word]);
        if (in != block->live_in.words[word]) block->live_in.words[word] = in, changed = true;
      }
    }
  }
}

static bool remove_dead_code(Function *function) {
  bool removed = false;
  find_liveness(function);
  EACH_BLOCK(block, function) {
    Set live;
    find_live_out(block, &live);
    BACKWARDS(it, block) {
      if (has_target(it) && !contains(&live, it->target)) delete(it), removed = true;
      else step_back(it, &live);
    }
  }
  return removed;
}

/* Register allocation. Colours from MACHINE_REGISTERS up are stack slots. */

static struct Node {
  Set neighbours;
  int degree, spill_cost, colour, copied_with;
} graph[MAX_REGISTERS];

static void interfere(int a, int b) {
  if (a == b || contains(&graph[a].neighbours, b)) return;
  include(&graph[a].neighbours, b), graph[a].degree++;
  include(&graph[b].neighbours, a), graph[b].degree++;
}

static void build_graph(Function *function) {
  int members[MAX_REGISTERS];
  for (int i = 0; i < function->registers; i++) graph[i] = (struct Node){.colour = -1, .copied_with = i};
  EACH_BLOCK(block, function) {
    Set live;
    int weight = 1 << 2 * block->loop_depth;
    find_live_out(block, &live);
    BACKWARDS(it, block) {
      if (has_target(it)) {
        bool copy = it->operation == COPY;
        for (int i = list_members(&live, members); i--;)
          if (!copy || members[i] != it->source[0]) interfere(it->target, members[i]);
        if (copy) graph[it->source[0]].copied_with = it->target, graph[it->target].copied_with = it->source[0];
        graph[it->target].spill_cost += weight;
      }
      for (int i = 0; i < sources_of(it); i++) graph[it->source[i]].spill_cost += weight;
      step_back(it, &live);
    }
  }
}

/* Takes out nodes that are sure of a register, or else the cheapest to spill, and colours them in reverse. */
static int colour_graph(int registers) {
  int order[MAX_REGISTERS], members[MAX_REGISTERS], count = 0, spilled = 0;
  for (int i = 0; i < registers; i++)
    if (graph[i].spill_cost) order[count++] = i;
  for (int left = count; left--;) {
    int pick = left;
    for (int i = left; i-- && graph[order[pick]].degree >= MACHINE_REGISTERS;) {
      const struct Node *node = &graph[order[i]], *best = &graph[order[pick]];
      if (node->degree < MACHINE_REGISTERS || node->spill_cost * best->degree < best->spill_cost * node->degree)
        pick = i;
    }
    SWAP(order[pick], order[left]);
    for (int i = list_members(&graph[order[left]].neighbours, members); i--;) graph[members[i]].degree--;
  }
  for (int at = 0; at < count; at++) {
    struct Node *node = &graph[order[at]];
    Set taken = {0};
    for (int i = list_members(&node->neighbours, members); i--;)
      if (graph[members[i]].colour >= 0) include(&taken, graph[members[i]].colour);
    int colour = graph[node->copied_with].colour;
    if (colour < 0 || colour >= MACHINE_REGISTERS || contains(&taken, colour))
      for (colour = 0; contains(&taken, colour);) colour++;
    node->colour = colour;
    spilled += colour >= MACHINE_REGISTERS;
  }
  return spilled;
}

static int rewrite(Function *function) {
  int kept = 0;
  EACH_BLOCK(block, function) FORWARDS(it, block) {
    if (has_target(it)) it->target = graph[it->target].colour;
    for (int i = 0; i < sources_of(it); i++) it->source[i] = graph[it->source[i]].colour;
    if (it->operation == COPY && it->target == it->source[0]) delete(it);
    else kept++;
  }
  return kept;
}

/* Returns a digest of all that the function emits. */
static uint32_t evaluate(Function *function, uint32_t argument) {
  uint32_t cell[MAX_REGISTERS], digest = 0;
  for (Block *block = function->blocks; block;) {
    bool second_way = false;
    FORWARDS(it, block) switch (it->operation) {
      case CONSTANT: cell[it->target] = it->constant; break;
      case INPUT: cell[it->target] = it->constant * argument; break;
      case COPY: cell[it->target] = cell[it->source[0]]; break;
      case EMIT: digest = digest * 16777619 + cell[it->source[0]] + 1; break;
      case BRANCH: second_way = !cell[it->source[0]]; break;
      default: cell[it->target] = compute(it->operation, cell[it->source[0]], cell[it->source[1]]);
    }
    block = block->successor[second_way];
  }
  return digest;
}

int main(void) {
  static Function functions[FUNCTIONS];
  static const uint32_t arguments[] = {1, 0x9e3779b9, 77777};
  for (int i = 0; i < FUNCTIONS; i++) make_function(&functions[i]);
  input_ready();
  int kept = 0, spilled = 0;
  for (Function *function = functions; function < functions + FUNCTIONS; function++) {
    uint32_t expected[COUNT(arguments)];
    for (int i = 0; i < COUNT(arguments); i++) expected[i] = evaluate(function, arguments[i]);
    do EACH_BLOCK(block, function) {
      if (block->predecessors != 1) number_values(block);
    } while (remove_dead_code(function));
    build_graph(function);
    spilled += colour_graph(function->registers);
    kept += rewrite(function);
    for (int i = 0; i < COUNT(arguments); i++)
      require(evaluate(function, arguments[i]) == expected[i], "a function changed its meaning");
  }
  print("compiler: %d instructions became %d, with %d values spilled\n", instruction_count, kept, spilled);
  return 0;
}
