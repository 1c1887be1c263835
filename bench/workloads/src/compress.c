/* LZ77 with hash chains and lazy matching, then canonical Huffman codes for each block.
   Check: a decoder that sees only the packed bits must give back the text. */
#include "runtime/prose.h"

enum { TEXT_BYTES = 27000, BLOCK_TOKENS = 1024 };
enum { HASH_BITS = 14, MIN_MATCH = 3, MAX_MATCH = 66, MAX_CHAIN = 48 };
enum { END_OF_BLOCK = 256, FIRST_LENGTH, SYMBOLS = FIRST_LENGTH + MAX_MATCH - MIN_MATCH + 1 };
enum { DISTANCE_CLASSES = 17, CODE_LENGTH_BITS = 4, MAX_CODE_LENGTH = 15 };

static uint8_t text[TEXT_BYTES + PROSE_SLACK], packed[TEXT_BYTES], unpacked[TEXT_BYTES];

/* Bits */

typedef struct {
  uint8_t *at;
  uint64_t bits;
  int count;
} BitStream;

static void put_bits(BitStream *stream, unsigned value, int count) {
  stream->bits = stream->bits << count | value;
  for (stream->count += count; stream->count >= 8;) *stream->at++ = stream->bits >> (stream->count -= 8);
}

static unsigned get_bits(BitStream *stream, int count) {
  for (; stream->count < count; stream->count += 8) stream->bits = stream->bits << 8 | *stream->at++;
  return stream->bits >> (stream->count -= count) & ((1u << count) - 1);
}

/* Huffman codes */

typedef struct {
  int symbols;
  int frequency[SYMBOLS];
  uint8_t length[SYMBOLS];
  uint16_t word[SYMBOLS];
} Encoding;

typedef struct {
  uint16_t of_length[MAX_CODE_LENGTH + 1], in_code_order[SYMBOLS];
} Decoding;

static int weight[2 * SYMBOLS], heap[SYMBOLS + 1], heap_size;

static void heap_push(int node) {
  int at = ++heap_size;
  for (; at > 1 && weight[heap[at / 2]] > weight[node]; at /= 2) heap[at] = heap[at / 2];
  heap[at] = node;
}

static int heap_pop(void) {
  int lightest = heap[1], node = heap[heap_size--], at = 1;
  for (int child; (child = 2 * at) <= heap_size; at = child) {
    if (child < heap_size && weight[heap[child + 1]] < weight[heap[child]]) child++;
    if (weight[node] <= weight[heap[child]]) break;
    heap[at] = heap[child];
  }
  heap[at] = node;
  return lightest;
}

/* A block is too short for its tree to grow deeper than MAX_CODE_LENGTH. */
static void choose_lengths(Encoding *code) {
  int parent[2 * SYMBOLS], nodes = code->symbols;
  for (int symbol = 0; symbol < code->symbols; symbol++)
    if ((weight[symbol] = code->frequency[symbol])) heap_push(symbol);
  for (; heap_size > 1; nodes++) {
    int left = heap_pop(), right = heap_pop();
    weight[nodes] = weight[left] + weight[right];
    parent[left] = parent[right] = nodes;
    heap_push(nodes);
  }
  int root = heap_size ? heap_pop() : 0;
  for (int symbol = 0; symbol < code->symbols; symbol++) {
    if (!code->frequency[symbol]) continue;
    int depth = 0;
    for (int node = symbol; node != root; node = parent[node]) depth++;
    code->length[symbol] = max(depth, 1);
  }
}

static void write_code(BitStream *stream, Encoding *code) {
  int of_length[MAX_CODE_LENGTH + 1] = {0}, next_word[MAX_CODE_LENGTH + 1] = {0};
  choose_lengths(code);
  for (int symbol = 0; symbol < code->symbols; symbol++) of_length[code->length[symbol]]++;
  for (int length = 2; length <= MAX_CODE_LENGTH; length++)
    next_word[length] = (next_word[length - 1] + of_length[length - 1]) << 1;
  for (int symbol = 0; symbol < code->symbols; symbol++) {
    int length = code->length[symbol];
    put_bits(stream, length != 0, 1);
    if (!length) continue;
    put_bits(stream, length, CODE_LENGTH_BITS);
    code->word[symbol] = next_word[length]++;
  }
}

static void read_code(BitStream *stream, Decoding *code, int symbols) {
  int lengths[SYMBOLS], next_place[MAX_CODE_LENGTH + 1] = {0};
  memset(code->of_length, 0, sizeof code->of_length);
  for (int symbol = 0; symbol < symbols; symbol++)
    code->of_length[lengths[symbol] = get_bits(stream, 1) ? get_bits(stream, CODE_LENGTH_BITS) : 0]++;
  for (int length = 2; length <= MAX_CODE_LENGTH; length++)
    next_place[length] = next_place[length - 1] + code->of_length[length - 1];
  for (int symbol = 0; symbol < symbols; symbol++)
    if (lengths[symbol]) code->in_code_order[next_place[lengths[symbol]]++] = symbol;
}

static void put_symbol(BitStream *stream, const Encoding *code, int symbol) {
  put_bits(stream, code->word[symbol], code->length[symbol]);
}

static int get_symbol(BitStream *stream, const Decoding *code) {
  for (int length = 1, offset = 0, skipped = 0; length <= MAX_CODE_LENGTH; length++) {
    offset = offset << 1 | get_bits(stream, 1);
    if (offset < code->of_length[length]) return code->in_code_order[skipped + offset];
    offset -= code->of_length[length];
    skipped += code->of_length[length];
  }
  fail("a code word is not in the table");
}

/* Matching */

typedef struct {
  int length, distance;
} Match;

typedef struct {
  uint16_t symbol, distance;
} Token;

/* Positions are stored plus one, so that zero ends a chain. */
static int latest[1 << HASH_BITS], earlier[TEXT_BYTES], hashed;

static void hash_through(int position) {
  for (; hashed <= position; hashed++) {
    uint32_t key = text[hashed] | text[hashed + 1] << 8 | text[hashed + 2] << 16;
    int *chain = &latest[key * 2654435761u >> (32 - HASH_BITS)];
    earlier[hashed] = *chain;
    *chain = hashed + 1;
  }
}

static Match longest_match(int position) {
  Match best = {MIN_MATCH - 1, 0};
  int limit = min(MAX_MATCH, TEXT_BYTES - position);
  if (limit < MIN_MATCH) return best;
  hash_through(position);
  const uint8_t *here = text + position;
  for (int link = earlier[position], tries = MAX_CHAIN; link && tries; link = earlier[link - 1], tries--) {
    const uint8_t *there = text + link - 1;
    if (there[best.length] != here[best.length]) continue;
    int length = 0;
    while (length < limit && there[length] == here[length]) length++;
    if (length > best.length) best = (Match){length, here - there};
    if (length == limit) break;
  }
  return best;
}

/* The format */

static void write_block(BitStream *stream, const Token *tokens, int count) {
  Encoding symbols = {.symbols = SYMBOLS}, distances = {.symbols = DISTANCE_CLASSES};
  for (int i = 0; i < count; i++) {
    symbols.frequency[tokens[i].symbol]++;
    if (tokens[i].distance) distances.frequency[bit_length(tokens[i].distance)]++;
  }
  write_code(stream, &symbols);
  write_code(stream, &distances);
  for (int i = 0; i < count; i++) {
    put_symbol(stream, &symbols, tokens[i].symbol);
    if (!tokens[i].distance) continue;
    int class = bit_length(tokens[i].distance);
    put_symbol(stream, &distances, class);
    put_bits(stream, tokens[i].distance - (1 << (class - 1)), class - 1);
  }
}

static int pack(void) {
  static Token tokens[BLOCK_TOKENS + 1];
  BitStream stream = {.at = packed};
  Match match = longest_match(0);
  for (int position = 0; position < TEXT_BYTES;) {
    int count = 0;
    while (count < BLOCK_TOKENS && position < TEXT_BYTES) {
      Match next = longest_match(position + 1);
      if (match.distance && match.length >= next.length) {
        tokens[count++] = (Token){FIRST_LENGTH + match.length - MIN_MATCH, match.distance};
        match = longest_match(position += match.length);
      } else {
        tokens[count++] = (Token){text[position++], 0};
        match = next;
      }
    }
    tokens[count++] = (Token){END_OF_BLOCK, 0};
    put_bits(&stream, 1, 1);
    write_block(&stream, tokens, count);
  }
  put_bits(&stream, 0, 8);
  return stream.at - packed;
}

static int unpack(void) {
  BitStream stream = {.at = packed};
  Decoding symbols, distances;
  uint8_t *to = unpacked;
  while (get_bits(&stream, 1)) {
    read_code(&stream, &symbols, SYMBOLS);
    read_code(&stream, &distances, DISTANCE_CLASSES);
    for (int symbol; (symbol = get_symbol(&stream, &symbols)) != END_OF_BLOCK;) {
      if (symbol < END_OF_BLOCK) {
        *to++ = symbol;
        continue;
      }
      int extra_bits = get_symbol(&stream, &distances) - 1;
      const uint8_t *from = to - (1 << extra_bits) - get_bits(&stream, extra_bits);
      for (int length = symbol - FIRST_LENGTH + MIN_MATCH; length; length--) *to++ = *from++;
    }
  }
  return to - unpacked;
}

int main(void) {
  write_prose(text, TEXT_BYTES);
  input_ready();
  int size = pack();
  require(unpack() == TEXT_BYTES && same_bytes(text, unpacked, TEXT_BYTES), "the round trip changed the text");
  print("compress: %d bytes packed into %d and restored\n", TEXT_BYTES, size);
  return 0;
}
