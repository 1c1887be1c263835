/* Places the cells of a netlist on a grid by simulated annealing, to shorten the wires (the half perimeter of each
   net's bounding box, weighted for its pins). Moves reach less far as fewer are accepted.
   Check: the running cost, kept by differences alone, equals the cost measured afresh by another method; every cell
   has one site; and the wires are shorter than they were. */
#include "runtime/runtime.h"

enum { SIDE = 24, CELLS = 500, NETS = 520, MAX_PINS = 8, TEMPERATURES = 24, MOVES_AT_EACH = 310 };

typedef struct Cell Cell;
typedef struct Net Net;

typedef struct Pin {
  Cell *cell;
  Net *net;
  struct Pin *next_on_cell;
} Pin;

struct Cell {
  int x, y;
  Pin *pins;
};

struct Net {
  int pin_count, weight, cost, trial_cost, trial;
  Pin pins[MAX_PINS];
};

static Cell cells[CELLS], *sites[SIDE][SIDE];
static Net nets[NETS];

/* Nets mostly join cells with nearby numbers, so a good placement exists; the first one is a shuffle. */
static void make_circuit(void) {
  for (Net *net = nets; net < nets + NETS; net++) {
    int driver = random_below(CELLS);
    net->pin_count = 2 + random_skewed(MAX_PINS - 1);
    net->weight = 8 + net->pin_count / 2;
    for (int i = 0; i < net->pin_count; i++) {
      Cell *cell = &cells[(driver + (i ? i + random_skewed(60) : 0)) % CELLS];
      net->pins[i] = (Pin){cell, net, cell->pins};
      cell->pins = &net->pins[i];
    }
  }
  for (Cell *cell = cells; cell < cells + CELLS; cell++) {
    do cell->x = random_below(SIDE), cell->y = random_below(SIDE);
    while (sites[cell->y][cell->x]);
    sites[cell->y][cell->x] = cell;
  }
}

static int cost_of(const Net *net) {
  const Cell *cell = net->pins[0].cell;
  int left = cell->x, right = left, top = cell->y, bottom = top;
  for (int i = 1; i < net->pin_count; i++) {
    cell = net->pins[i].cell;
    if (cell->x < left) left = cell->x;
    else if (cell->x > right) right = cell->x;
    if (cell->y < top) top = cell->y;
    else if (cell->y > bottom) bottom = cell->y;
  }
  return net->weight * (right - left + bottom - top);
}

static void put(Cell *cell, int x, int y) {
  sites[y][x] = cell;
  if (cell) cell->x = x, cell->y = y;
}

/* e to the power of -x, as the sixteenth power of a short series. */
static double decay(double x) {
  double small = x / 16, result = 1 / (1 + small * (1 + small * (0.5 + small / 6)));
  for (int i = 0; i < 4; i++) result *= result;
  return result;
}

static bool accepts(int change, double temperature) {
  if (change <= 0) return true;
  return change < 12 * temperature && random_bits() * 0x1p-32 < decay(change / temperature);
}

static int near(int coordinate, int reach) {
  int least = max(coordinate - reach, 0);
  return least + random_below(min(coordinate + reach, SIDE - 1) - least + 1);
}

/* Swaps a cell with whatever is at a site within reach, and keeps the swap or undoes it. */
static bool try_move(double temperature, int reach, int *total) {
  static Net *touched[NETS];
  static int trial;
  Cell *cell = &cells[random_below(CELLS)];
  int from_x = cell->x, from_y = cell->y, x = near(from_x, reach), y = near(from_y, reach), count = 0, change = 0;
  Cell *moved[] = {cell, sites[y][x]};
  if (moved[1] == cell) return false;
  put(moved[0], x, y), put(moved[1], from_x, from_y);
  trial++;
  for (int i = 0; i < 2 && moved[i]; i++)
    for (const Pin *pin = moved[i]->pins; pin; pin = pin->next_on_cell) {
      Net *net = pin->net;
      if (net->trial == trial) continue;
      net->trial = trial;
      change += (net->trial_cost = cost_of(net)) - net->cost;
      touched[count++] = net;
    }
  if (!accepts(change, temperature)) {
    put(moved[0], from_x, from_y), put(moved[1], x, y);
    return false;
  }
  while (count--) touched[count]->cost = touched[count]->trial_cost;
  *total += change;
  return true;
}

/* A box's width is the greatest difference between any two of its pins. */
static int measure_afresh(void) {
  int total = 0;
  for (const Net *net = nets; net < nets + NETS; net++) {
    int width = 0, height = 0;
    for (int i = 1; i < net->pin_count; i++)
      for (int j = 0; j < i; j++) {
        width = max(width, magnitude(net->pins[i].cell->x - net->pins[j].cell->x));
        height = max(height, magnitude(net->pins[i].cell->y - net->pins[j].cell->y));
      }
    total += net->weight * (width + height);
  }
  return total;
}

int main(void) {
  make_circuit();
  int total = 0;
  for (Net *net = nets; net < nets + NETS; net++) total += net->cost = cost_of(net);
  input_ready();
  int first_total = total;
  double temperature = 60, reach = SIDE;
  for (int step = 0; step < TEMPERATURES; step++, temperature *= 0.88) {
    int accepted = 0;
    for (int move = 0; move < MOVES_AT_EACH; move++) accepted += try_move(temperature, reach, &total);
    reach *= 0.65 + (double)accepted / MOVES_AT_EACH;
    reach = reach < 3 ? 3 : reach > SIDE ? SIDE : reach;
  }
  require(total == measure_afresh(), "the running cost has drifted");
  for (const Cell *cell = cells; cell < cells + CELLS; cell++)
    require(sites[cell->y][cell->x] == cell, "cells overlap");
  require(total < first_total, "the wires are no shorter");
  print("anneal: wire cost fell from %d to %d in %d moves\n", first_total, total, TEMPERATURES * MOVES_AT_EACH);
  return 0;
}
