/* Minimum-cost flow by successive shortest paths: Dijkstra's search with node potentials over a pairing heap.
   Check: a certificate of optimality. The flow meets every supply, demand and capacity, and under the final
   potentials no arc with room left has a negative reduced cost. */
#include "runtime/runtime.h"

enum { NODES = 1380, ROADS_FROM_NODE = 3, SHIPMENTS = 13, UNLIMITED = 1 << 20 };
enum { ARCS = 2 * NODES * (ROADS_FROM_NODE + 1) };

typedef struct Node Node;

/* Each road is two arcs of the residual network: at an even index forwards, and after it backwards. */
typedef struct Arc {
  Node *head;
  struct Arc *next_out;
  long cost, room;
} Arc;

struct Node {
  Arc *first_out, *reached_by;
  Node *child, *sibling, *before; /* in the heap; before is the parent of a first child */
  long potential, distance;
  int excess, search;
};

static Node nodes[NODES];
static Arc arcs[ARCS];
static int arc_count, supply[NODES];

static Arc *reverse(const Arc *arc) { return &arcs[(arc - arcs) ^ 1]; }

static void add_road(Node *from, Node *to, int cost, int capacity) {
  Arc *arc = &arcs[arc_count];
  arc_count += 2;
  arc[0] = (Arc){to, from->first_out, cost, capacity};
  from->first_out = &arc[0];
  arc[1] = (Arc){from, to->first_out, -cost, 0};
  to->first_out = &arc[1];
}

/* A costly ring road of unlimited capacity makes every problem feasible. */
static void make_network(void) {
  for (int i = 0; i < NODES; i++) {
    add_road(&nodes[i], &nodes[(i + 1) % NODES], 400, UNLIMITED);
    for (int road = 0; road < ROADS_FROM_NODE; road++) {
      uint32_t dice = random_bits();
      add_road(&nodes[i], &nodes[(dice >> 16) * NODES >> 16], 1 + (dice >> 8 & 127), 1 + (dice >> 4 & 15));
    }
  }
  for (int shipment = 0; shipment < SHIPMENTS; shipment++) {
    int amount = 2 + random_below(6);
    supply[random_below(NODES)] += amount;
    supply[random_below(NODES)] -= amount;
  }
  for (int i = 0; i < NODES; i++) nodes[i].excess = supply[i];
}

/* The heap */

static Node *meld(Node *a, Node *b) {
  if (!a) return b;
  if (b->distance < a->distance) SWAP(a, b);
  if ((b->sibling = a->child)) b->sibling->before = b;
  b->before = a;
  a->child = b;
  return a;
}

static Node *without_root(Node *root) {
  Node *pairs = NULL, *heap = NULL;
  for (Node *node = root->child, *rest; node; node = rest) {
    rest = node->sibling ? node->sibling->sibling : NULL;
    node = meld(node->sibling, node);
    node->sibling = pairs;
    pairs = node;
  }
  for (Node *rest; pairs; pairs = rest) {
    rest = pairs->sibling;
    heap = meld(heap, pairs);
  }
  return heap;
}

static void detach(Node *node) {
  if (node->before->child == node) node->before->child = node->sibling;
  else node->before->sibling = node->sibling;
  if (node->sibling) node->sibling->before = node->before;
}

/* The solver */

/* Finds the nearest node in want, and moves the potentials so that the path to it costs nothing. */
static Node *nearest_demand(Node *source, int search) {
  static Node *settled[NODES];
  int count = 0;
  source->search = search, source->distance = 0, source->child = NULL;
  Node *heap = source;
  while (heap->excess >= 0) {
    Node *node = settled[count++] = heap;
    heap = without_root(heap);
    for (Arc *arc = node->first_out; arc; arc = arc->next_out) {
      if (!arc->room) continue;
      Node *head = arc->head;
      long distance = node->distance + arc->cost + node->potential - head->potential;
      if (head->search != search) head->search = search, head->child = NULL;
      else if (distance >= head->distance) continue;
      else if (head != heap) detach(head);
      head->distance = distance, head->reached_by = arc;
      if (head != heap) heap = meld(heap, head);
    }
    require(heap, "no demand can be reached");
  }
  while (count--) settled[count]->potential += settled[count]->distance - heap->distance;
  return heap;
}

static void augment(Node *source, Node *sink) {
  int amount = min(source->excess, -sink->excess);
  for (Node *node = sink; node != source; node = reverse(node->reached_by)->head)
    amount = min(amount, node->reached_by->room);
  for (Node *node = sink; node != source; node = reverse(node->reached_by)->head) {
    node->reached_by->room -= amount;
    reverse(node->reached_by)->room += amount;
  }
  source->excess -= amount;
  sink->excess += amount;
}

static int certified_cost(void) {
  long total = 0;
  for (const Arc *road = arcs; road < arcs + arc_count; road += 2) {
    const Node *from = road[1].head, *to = road[0].head;
    long flow = road[1].room, reduced_cost = road->cost + from->potential - to->potential;
    require(flow >= 0 && road->room >= 0, "a capacity is exceeded");
    require((!road->room || reduced_cost >= 0) && (!flow || reduced_cost <= 0), "a cheaper flow exists");
    supply[from - nodes] -= flow;
    supply[to - nodes] += flow;
    total += flow * road->cost;
  }
  for (int i = 0; i < NODES; i++) require(!supply[i], "flow is not conserved");
  return total;
}

int main(void) {
  make_network();
  input_ready();
  int paths = 0;
  for (Node *source = nodes; source < nodes + NODES; source++)
    while (source->excess > 0) augment(source, nearest_demand(source, ++paths));
  print("flow: least cost %d, by %d paths through %d nodes\n", certified_cost(), paths, NODES);
  return 0;
}
