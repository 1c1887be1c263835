/* A Lisp: reader, evaluator with closures and tail calls, and a mark-and-sweep collector.
   Check: C works out the answer to each Lisp program in another way. */
#include "runtime/runtime.h"

enum { CELLS = 6000, STACK_DEPTH = 4096, MAX_SYMBOLS = 128 };
enum { ROUNDS = 2, SORTED = 60, QUEENS = 5, QUEENS_SOLUTIONS = 10, PRIMES_BELOW = 70 };

static const char library[] =
    "(define fold (lambda (f x l) (if l (fold f (f x (car l)) (cdr l)) x)))"
    "(define filter (lambda (keep l) (if l (if (keep (car l)) (cons (car l) (filter keep (cdr l)))"
    "  (filter keep (cdr l))) l)))"
    "(define range (lambda (a b) (if (< a b) (cons a (range (+ a 1) b)) '())))"

    "(define alternate (lambda (l) (if l (cons (car l) (if (cdr l) (alternate (cdr (cdr l))) '())) l)))"
    "(define merge (lambda (a b) (if a (if b (if (< (car b) (car a)) (cons (car b) (merge a (cdr b)))"
    "  (cons (car a) (merge (cdr a) b))) a) b)))"
    "(define sort (lambda (l) (if (cdr l) (merge (sort (alternate l)) (sort (alternate (cdr l)))) l)))"

    "(define safe (lambda (q d l) (if l (if (= q (car l)) '() (if (= (* d d) (* (- q (car l)) (- q (car l)))) '()"
    "  (safe q (+ d 1) (cdr l)))) 1)))"
    "(define place (lambda (rows left l) (if (= left 0) 1 (fold (lambda (sum q) (if (safe q 1 l)"
    "  (+ sum (place rows (- left 1) (cons q l))) sum)) 0 rows))))"
    "(define queens (lambda (n) (place (range 0 n) n '())))"

    "(define sieve (lambda (l) (if l (cons (car l) (sieve (filter (lambda (n) (< 0 (rem n (car l)))) (cdr l)))) l)))"
    "(define prime-sum (lambda (n) (fold + 0 (sieve (range 2 n)))))"

    "(define left (lambda (e) (car (cdr e))))"
    "(define right (lambda (e) (car (cdr (cdr e)))))"
    "(define node (lambda (op a b) (cons op (cons a (cons b '())))))"
    "(define sum (lambda (a b) (if (= a 0) b (if (= b 0) a (node '+ a b)))))"
    "(define product (lambda (a b) (if (= a 0) 0 (if (= b 0) 0 (if (= a 1) b (if (= b 1) a (node '* a b)))))))"
    "(define derive (lambda (e) (if (pair e) (if (= (car e) '+) (sum (derive (left e)) (derive (right e)))"
    "  (sum (product (derive (left e)) (right e)) (product (left e) (derive (right e))))) (if (= e 'x) 1 0))))"
    "(define at (lambda (e x) (if (pair e) ((if (= (car e) '+) + *) (at (left e) x) (at (right e) x))"
    "  (if (= e 'x) x e))))"
    "(define slope-at-two (lambda (e) (at (derive e) 2)))";

typedef enum { FREE, NUMBER, PAIR, CLOSURE, SYMBOL, PRIMITIVE } Type;

/* The empty list, which is also false, is the null pointer. A closure's car is its (parameters body). */
typedef struct Cell {
  Type type;
  bool marked;
  union {
    long number;
    struct {
      struct Cell *car, *cdr;
    };
    struct {
      struct Cell *global;
      const char *name;
    };
  };
} Cell;

/* The first symbols to be interned, in this order. */
enum { QUOTE, IF, LAMBDA, DEFINE, CAR, CDR, IS_PAIR, CONS, EQUAL, LESS, PLUS, MINUS, TIMES, REMAINDER, BUILT_IN };
static const char built_in_names[] = "quote if lambda define car cdr pair cons = < + - * rem";

static Cell heap[CELLS], symbols[MAX_SYMBOLS], primitives[BUILT_IN], *free_list;
static Cell *stack[STACK_DEPTH], **top = stack; /* with the symbols, the collector's roots */
static int never_used = CELLS, symbol_count, collections;

/* Storage */

static void mark(Cell *cell) {
  for (; cell && cell->type < SYMBOL && !cell->marked; cell = cell->cdr) {
    cell->marked = true;
    if (cell->type == NUMBER) return;
    mark(cell->car);
  }
}

static void collect(void) {
  collections++;
  for (Cell **root = stack; root < top; root++) mark(*root);
  for (int i = 0; i < symbol_count; i++) mark(symbols[i].global);
  for (Cell *cell = heap; cell < heap + CELLS; cell++) {
    if (cell->marked) cell->marked = false;
    else cell->type = FREE, cell->cdr = free_list, free_list = cell;
  }
  require(free_list, "out of cells");
}

static Cell *allocate(Type type, Cell *car, Cell *cdr) {
  Cell *cell;
  if (never_used) {
    cell = &heap[--never_used];
  } else {
    if (!free_list) mark(car), mark(cdr), collect();
    cell = free_list;
    free_list = cell->cdr;
  }
  cell->type = type, cell->car = car, cell->cdr = cdr;
  return cell;
}

static Cell *cons(Cell *car, Cell *cdr) { return allocate(PAIR, car, cdr); }

static Cell *number(long value) {
  Cell *cell = allocate(NUMBER, NULL, NULL);
  cell->number = value;
  return cell;
}

static Cell *push(Cell *cell) { return *top++ = cell; }
static bool is(const Cell *cell, Type type) { return cell && cell->type == type; }

static Cell *expect(Cell *cell, Type type) {
  require(is(cell, type), "a value of the wrong type");
  return cell;
}

/* Pops everything from base up into a list. */
static Cell *pop_list(Cell **base) {
  Cell *list = NULL;
  while (top > base) list = cons(*--top, list);
  return list;
}

/* The reader */

static const char *input;

static bool ends_word(char letter) { return letter <= ' ' || letter == '(' || letter == ')'; }

static Cell *read_symbol(void) {
  const char *name = input;
  while (!ends_word(*input)) input++;
  for (Cell *symbol = symbols; symbol < symbols + symbol_count; symbol++)
    if (*symbol->name == *name && same_bytes(symbol->name, name, input - name) && ends_word(symbol->name[input - name]))
      return symbol;
  symbols[symbol_count] = (Cell){.type = SYMBOL, .name = name};
  return &symbols[symbol_count++];
}

static char peek(void) {
  while (*input == ' ') input++;
  return *input;
}

static Cell *read(void) {
  Cell **base = top;
  char first = peek();
  if (first == '\'') {
    input++;
    return cons(&symbols[QUOTE], cons(read(), NULL));
  }
  if (first == '(') {
    for (input++; peek() != ')';) push(read());
    input++;
    return pop_list(base);
  }
  if (first < '0' || first > '9') return read_symbol();
  long value = 0;
  while (!ends_word(*input)) value = value * 10 + *input++ - '0';
  return number(value);
}

static Cell *symbol_named(const char *name) {
  input = name;
  return read();
}

/* The evaluator. An environment is a list of (symbol . value). */

static Cell *truth(bool holds) { return holds ? &symbols[QUOTE] : NULL; }

static Cell *apply_primitive(int which, Cell **arguments) {
  require(top - arguments == (which < CONS ? 1 : 2), "the wrong number of arguments");
  Cell *a = arguments[0], *b = arguments[1];
  switch (which) {
  case CAR: return expect(a, PAIR)->car;
  case CDR: return expect(a, PAIR)->cdr;
  case IS_PAIR: return truth(is(a, PAIR));
  case CONS: return cons(a, b);
  case EQUAL: return truth(a == b || (is(a, NUMBER) && is(b, NUMBER) && a->number == b->number));
  case LESS: return truth(expect(a, NUMBER)->number < expect(b, NUMBER)->number);
  case PLUS: return number(expect(a, NUMBER)->number + expect(b, NUMBER)->number);
  case MINUS: return number(expect(a, NUMBER)->number - expect(b, NUMBER)->number);
  case TIMES: return number(expect(a, NUMBER)->number * expect(b, NUMBER)->number);
  default: return number(expect(a, NUMBER)->number % expect(b, NUMBER)->number);
  }
}

static Cell *evaluate_form(Cell *form, Cell *environment);

static Cell *evaluate(Cell *form, Cell *environment) {
  if (is(form, PAIR)) return evaluate_form(form, environment);
  if (!is(form, SYMBOL)) return form;
  for (; environment; environment = environment->cdr)
    if (environment->car->car == form) return environment->car->cdr;
  return form->global;
}

static Cell *evaluate_form(Cell *form, Cell *environment) {
  Cell **frame = top, *result;
  require(top < stack + STACK_DEPTH - 16, "recursion too deep");
  for (;;) {
    top = frame;
    push(form), push(environment);
    if (!is(form, PAIR)) {
      result = evaluate(form, environment);
      break;
    }
    Cell *head = form->car, *rest = form->cdr;
    if (head == &symbols[IF]) {
      form = (evaluate(rest->car, environment) ? rest->cdr : rest->cdr->cdr)->car;
      continue;
    }
    if (head == &symbols[QUOTE]) {
      result = rest->car;
      break;
    }
    if (head == &symbols[LAMBDA]) {
      result = allocate(CLOSURE, rest, environment);
      break;
    }
    if (head == &symbols[DEFINE]) {
      result = rest->car->global = evaluate(rest->cdr->car, environment);
      break;
    }
    Cell *function = push(evaluate(head, environment)), **argument = top;
    for (; rest; rest = rest->cdr) push(evaluate(rest->car, environment));
    if (is(function, PRIMITIVE)) {
      result = apply_primitive(function - primitives, argument);
      break;
    }
    environment = expect(function, CLOSURE)->cdr;
    for (Cell *parameter = function->car->car; parameter; parameter = parameter->cdr) {
      frame[1] = environment;
      environment = cons(cons(parameter->car, *argument++), environment);
    }
    form = function->car->cdr->car;
  }
  top = frame;
  return result;
}

static Cell *call(const char *name, Cell *argument) {
  Cell *quoted = cons(&symbols[QUOTE], cons(argument, NULL));
  return evaluate(cons(symbol_named(name), cons(quoted, NULL)), NULL);
}

/* The programs, and their checks */

static void try_sort(void) {
  int tally[64] = {0};
  Cell **base = top;
  for (int i = 0; i < SORTED; i++) tally[push(number(random_below(COUNT(tally))))->number]++;
  Cell *list = call("sort", pop_list(base));
  for (int value = 0; value < COUNT(tally); value++)
    for (; tally[value]--; list = list->cdr) require(list && list->car->number == value, "the list is out of order");
  require(!list, "the list grew");
}

static void try_primes(int below) {
  long sum = 0;
  for (int candidate = 2; candidate < below; candidate++) {
    int divisor = 2;
    while (candidate % divisor) divisor++;
    if (divisor == candidate) sum += candidate;
  }
  require(call("prime-sum", number(below))->number == sum, "the primes add up wrongly");
}

typedef struct {
  long value, slope;
} Dual;

/* Pushes a random polynomial, and returns its value and slope at two. */
static Dual push_polynomial(int depth) {
  if (!depth || (depth < 4 && !random_below(4))) {
    if (random_below(2)) return (Dual){push(number(1 + random_below(3)))->number, 0};
    push(symbol_named("x"));
    return (Dual){2, 1};
  }
  Cell **base = top;
  bool sum = random_below(2);
  push(&symbols[sum ? PLUS : TIMES]);
  Dual a = push_polynomial(depth - 1), b = push_polynomial(depth - 1);
  push(pop_list(base));
  if (sum) return (Dual){a.value + b.value, a.slope + b.slope};
  return (Dual){a.value * b.value, a.slope * b.value + a.value * b.slope};
}

static void try_derivative(void) {
  long slope = push_polynomial(5).slope;
  require(call("slope-at-two", *--top)->number == slope, "the derivative is wrong");
}

int main(void) {
  for (input = built_in_names; peek();) read();
  for (int i = CAR; i < BUILT_IN; i++) (symbols[i].global = &primitives[i])->type = PRIMITIVE;
  for (input = library; peek();) evaluate(read(), NULL);
  input_ready();
  for (int round = 0; round < ROUNDS; round++) {
    try_sort();
    try_derivative();
    try_primes(PRIMES_BELOW + 10 * round);
    if (!round) require(call("queens", number(QUEENS))->number == QUEENS_SOLUTIONS, "the queens are miscounted");
  }
  print("interpreter: %d programs gave the right answers, with %d collections\n", 3 * ROUNDS + 1, collections);
  return 0;
}
