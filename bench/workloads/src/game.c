/* Solves Reversi endgames exactly: principal-variation search, a transposition table, and fewest replies first.
   Check: a referee with its own board and rules replays each best line, which must be legal and end on the
   score that was promised. Near the end the referee also searches every move itself, without pruning. */
#include "runtime/runtime.h"

enum { GAMES = 3, EMPTIES = 10, ORDERED_FROM = 5, REFEREED_FROM = 4, TABLE_ENTRIES = 1 << 14 };
enum { STRIDE = 9, SQUARES = 10 * STRIDE + 1, PASS = 0, BEYOND_ANY_SCORE = 65 };
enum { EMPTY, BLACK, WHITE, BORDER };

static const int directions[] = {-STRIDE - 1, -STRIDE, -STRIDE + 1, -1, 1, STRIDE - 1, STRIDE, STRIDE + 1};

typedef struct {
  uint8_t board[SQUARES];
  int mover;
} Position;

typedef struct Vacancy {
  int square;
  struct Vacancy *previous, *next;
} Vacancy;

typedef struct {
  uint64_t key;
  int8_t lower, upper;
  uint8_t best;
} Entry;

static uint8_t board[SQUARES], *flipped[1024], **flipped_top = flipped;
static Vacancy vacancies[EMPTIES], first_vacancy;
static uint64_t square_keys[SQUARES][BORDER];
static Entry table[TABLE_ENTRIES];
static int nodes;

static int square_at(int bit) { return (bit / 8 + 1) * STRIDE + bit % 8 + 1; }
static int bit_at(int square) { return (square / STRIDE - 1) * 8 + square % STRIDE - 1; }
static int opponent(int side) { return BLACK + WHITE - side; }

/* The player */

static bool is_legal(int square, int side) {
  for (int i = 0; i < COUNT(directions); i++) {
    const uint8_t *at = board + square + directions[i];
    if (*at != opponent(side)) continue;
    do at += directions[i];
    while (*at == opponent(side));
    if (*at == side) return true;
  }
  return false;
}

/* Returns the number of discs turned; with none the move is illegal and the board is as it was. */
static int play(int square, int side) {
  uint8_t **top = flipped_top;
  for (int i = 0; i < COUNT(directions); i++) {
    int step = directions[i];
    uint8_t *at = board + square + step;
    while (*at == opponent(side)) at += step;
    if (*at != side) continue;
    while ((at -= step) != board + square) *(*top++ = at) = side;
  }
  int turned = top - flipped_top;
  flipped_top = top;
  if (turned) board[square] = side;
  return turned;
}

static void take_back(int square, int side, int turned) {
  while (turned--) **--flipped_top = opponent(side);
  board[square] = EMPTY;
}

static void occupy(Vacancy *vacancy) {
  vacancy->previous->next = vacancy->next;
  vacancy->next->previous = vacancy->previous;
}

static void vacate(Vacancy *vacancy) { vacancy->previous->next = vacancy->next->previous = vacancy; }

#define EACH_VACANCY(name) for (Vacancy *name = first_vacancy.next; name != &first_vacancy; name = name->next)

/* Close to the leaves, ordering and the table cost more than they save. lead is the mover's lead in discs. */
static int search_shallow(int side, int lead, int alpha, int beta, bool passed) {
  int best = -BEYOND_ANY_SCORE;
  nodes++;
  EACH_VACANCY(vacancy) {
    int turned = play(vacancy->square, side);
    if (!turned) continue;
    occupy(vacancy);
    best = max(best, -search_shallow(opponent(side), -(lead + 2 * turned + 1), -beta, -max(alpha, best), false));
    vacate(vacancy);
    take_back(vacancy->square, side, turned);
    if (best >= beta) break;
  }
  if (best > -BEYOND_ANY_SCORE) return best;
  if (passed || first_vacancy.next == &first_vacancy) return lead;
  return -search_shallow(opponent(side), -lead, -beta, -alpha, true);
}

static int order_moves(int side, int favourite, Vacancy **moves) {
  int replies[EMPTIES], count = 0;
  EACH_VACANCY(move) {
    int turned = play(move->square, side), mobility = 0, at = count;
    if (!turned) continue;
    if (move->square == favourite) mobility = -1;
    else EACH_VACANCY(reply) mobility += reply != move && is_legal(reply->square, opponent(side));
    take_back(move->square, side, turned);
    for (count++; at > 0 && replies[at - 1] > mobility; at--) replies[at] = replies[at - 1], moves[at] = moves[at - 1];
    replies[at] = mobility, moves[at] = move;
  }
  return count;
}

/* Given somewhere to put the best move, it always searches, whatever the depth and the table say. */
static int search(int side, int lead, uint64_t key, int empties, int alpha, int beta, int *best_move) {
  if (empties < ORDERED_FROM && !best_move) return search_shallow(side, lead, alpha, beta, false);
  nodes++;
  Entry *entry = &table[key % TABLE_ENTRIES];
  Entry known = entry->key == key ? *entry : (Entry){key, -BEYOND_ANY_SCORE, BEYOND_ANY_SCORE, PASS};
  if (!best_move && (known.lower >= beta || known.lower == known.upper)) return known.lower;
  if (!best_move && known.upper <= alpha) return known.upper;

  Vacancy *moves[EMPTIES];
  int count = order_moves(side, known.best, moves), best = -BEYOND_ANY_SCORE, other = opponent(side);
  if (!count) {
    if (best_move) *best_move = PASS;
    EACH_VACANCY(reply) {
      if (is_legal(reply->square, other)) return -search(other, -lead, ~key, empties, -beta, -alpha, NULL);
    }
    return lead;
  }
  for (int i = 0; i < count && best < beta; i++) {
    int square = moves[i]->square, turned = play(square, side), floor = max(alpha, best);
    int next_lead = -(lead + 2 * turned + 1);
    uint64_t next_key = ~key ^ square_keys[square][side];
    for (uint8_t **disc = flipped_top - turned; disc < flipped_top; disc++)
      next_key ^= square_keys[*disc - board][BLACK] ^ square_keys[*disc - board][WHITE];
    occupy(moves[i]);
    int score = -search(other, next_lead, next_key, empties - 1, i ? -floor - 1 : -beta, -floor, NULL);
    if (i && score > floor && score < beta)
      score = -search(other, next_lead, next_key, empties - 1, -beta, -floor, NULL);
    vacate(moves[i]);
    take_back(square, side, turned);
    if (score > best) best = score, known.best = square;
  }
  if (best > alpha) known.lower = best;
  if (best < beta) known.upper = best;
  *entry = known;
  if (best_move) *best_move = known.best;
  return best;
}

/* The final lead of the mover on the board under best play, which is known to lie between the bounds. */
static int solve(int side, int above, int below, int *best_move) {
  int lead = 0, empties = 0;
  uint64_t key = side == BLACK ? 0 : -1;
  first_vacancy.previous = first_vacancy.next = &first_vacancy;
  for (int square = 0; square < SQUARES; square++) {
    if (board[square] == EMPTY) {
      vacancies[empties] = (Vacancy){square, first_vacancy.previous, &first_vacancy};
      vacate(&vacancies[empties++]);
    } else if (board[square] != BORDER) {
      lead += board[square] == side ? 1 : -1;
      key ^= square_keys[square][board[square]];
    }
  }
  return search(side, lead, key, empties, above, below, best_move);
}

/* The referee: one bit a square */

static uint64_t shifted(uint64_t discs, int direction) {
  static const uint64_t not_left = 0xfefefefefefefefe, not_right = 0x7f7f7f7f7f7f7f7f;
  static const uint64_t masks[] = {not_left, not_right, -1, not_left, not_right, not_left, -1, not_right};
  static const int distances[] = {1, 7, 8, 9};
  return (direction < 4 ? discs << distances[direction] : discs >> distances[direction - 4]) & masks[direction];
}

static uint64_t captures(uint64_t mine, uint64_t theirs, uint64_t move) {
  uint64_t all = 0;
  for (int direction = 0; direction < 8; direction++) {
    uint64_t line = 0, at = shifted(move, direction);
    for (; at & theirs; at = shifted(at, direction)) line |= at;
    if (at & mine) all |= line;
  }
  return all;
}

static int discs_in(uint64_t set) {
  int count = 0;
  for (; set; set &= set - 1) count++;
  return count;
}

static bool can_move(uint64_t mine, uint64_t theirs) {
  for (uint64_t open = ~(mine | theirs); open; open &= open - 1)
    if (captures(mine, theirs, open & -open)) return true;
  return false;
}

static int minimax(uint64_t mine, uint64_t theirs) {
  int best = -BEYOND_ANY_SCORE;
  for (uint64_t open = ~(mine | theirs); open; open &= open - 1) {
    uint64_t move = open & -open, taken = captures(mine, theirs, move);
    if (taken) best = max(best, -minimax(theirs ^ taken, mine | taken | move));
  }
  if (best > -BEYOND_ANY_SCORE) return best;
  return can_move(theirs, mine) ? -minimax(theirs, mine) : discs_in(mine) - discs_in(theirs);
}

static void play_out(int side, int promised, int move) {
  uint64_t mine = 0, theirs = 0;
  for (int bit = 0; bit < 64; bit++) {
    mine |= (uint64_t)(board[square_at(bit)] == side) << bit;
    theirs |= (uint64_t)(board[square_at(bit)] == opponent(side)) << bit;
  }
  while (can_move(mine, theirs) || can_move(theirs, mine)) {
    if (discs_in(~(mine | theirs)) <= REFEREED_FROM) require(minimax(mine, theirs) == promised, "minimax disagrees");
    if (move == PASS) {
      require(!can_move(mine, theirs), "passed with a move to make");
    } else {
      uint64_t disc = (uint64_t)1 << bit_at(move), taken = captures(mine, theirs, disc);
      require(taken && !(disc & (mine | theirs)), "an illegal move");
      mine |= taken | disc, theirs ^= taken;
      play(move, side);
    }
    SWAP(mine, theirs);
    side = opponent(side), promised = -promised;
    require(solve(side, promised - 1, promised + 1, &move) == promised, "the score changed along the best line");
  }
  require(discs_in(mine) - discs_in(theirs) == promised, "the game ended on another score");
}

/* Plays at random until EMPTIES squares are left. */
static void make_position(Position *position) {
  int open[64], count = 0, side = BLACK;
  memset(board, BORDER, SQUARES);
  for (int bit = 0; bit < 64; bit++) {
    int disc = bit == 27 || bit == 36 ? WHITE : bit == 28 || bit == 35 ? BLACK : EMPTY;
    if (!(board[square_at(bit)] = disc)) open[count++] = square_at(bit);
  }
  for (; count > EMPTIES; side = opponent(side), flipped_top = flipped)
    for (int untried = count; untried--;) {
      int pick = random_below(untried + 1);
      SWAP(open[pick], open[untried]);
      if (!play(open[untried], side)) continue;
      open[untried] = open[--count];
      break;
    }
  memcpy(position->board, board, SQUARES);
  position->mover = side;
}

int main(void) {
  static Position positions[GAMES];
  for (int square = 0; square < SQUARES; square++)
    for (int side = BLACK; side <= WHITE; side++) {
      uint64_t high = random_bits();
      square_keys[square][side] = high << 32 | random_bits();
    }
  for (int game = 0; game < GAMES; game++) make_position(&positions[game]);
  input_ready();
  int total_lead = 0;
  for (int game = 0; game < GAMES; game++) {
    int move, side = positions[game].mover;
    memcpy(board, positions[game].board, SQUARES);
    int score = solve(side, -BEYOND_ANY_SCORE, BEYOND_ANY_SCORE, &move);
    play_out(side, score, move);
    total_lead += score;
  }
  print("game: %d endgames solved in %d nodes, total lead %d\n", GAMES, nodes, total_lead);
  return 0;
}
