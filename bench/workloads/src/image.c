/* Lossless image coding, tile by tile: a reversible 5/3 wavelet, then an adaptive binary arithmetic coder whose
   contexts come from each coefficient's neighbours.
   Check: decoding the bytes with fresh models must give back every pixel. */
#include "runtime/runtime.h"

enum { TILE = 32, WIDTH = 4 * TILE, HEIGHT = 2 * TILE, LEVELS = 3, SHAPES = 9 };
enum { PROBABILITY_BITS = 12, EVEN_ODDS = 1 << (PROBABILITY_BITS - 1), ADAPTATION = 4, CONTEXTS = 12, CLASSES = 14 };

typedef int16_t Tile[TILE][TILE];

static uint8_t picture[HEIGHT][WIDTH], coded[WIDTH * HEIGHT];

/* A gradient with grain, behind discs of flat colour or stripes. */
static void paint(void) {
  for (int y = 0; y < HEIGHT; y++)
    for (int x = 0; x < WIDTH; x++) picture[y][x] = 30 + x / 2 + y + (random_bits() >> 30);
  for (int shape = 0; shape < SHAPES; shape++) {
    int radius = 5 + random_below(12), shade = random_below(200), stripes = random_below(2) * random_below(50);
    int centre_x = radius + random_below(WIDTH - 2 * radius), centre_y = radius + random_below(HEIGHT - 2 * radius);
    for (int y = -radius; y < radius; y++)
      for (int x = -radius; x < radius; x++)
        if (x * x + y * y < radius * radius) picture[centre_y + y][centre_x + x] = shade + ((x + y) & 4 ? stripes : 0);
  }
}

/* The wavelet: lifting steps, mirrored at the edges */

static void analyse(int16_t *line, int stride, int length) {
  int half = length / 2, smooth[TILE / 2], detail[TILE / 2];
  for (int i = 0; i < half; i++) {
    int even = line[2 * i * stride], next = i + 1 < half ? line[(2 * i + 2) * stride] : even;
    detail[i] = line[(2 * i + 1) * stride] - ((even + next) >> 1);
    smooth[i] = even + ((detail[max(i - 1, 0)] + detail[i] + 2) >> 2);
  }
  for (int i = 0; i < half; i++) line[i * stride] = smooth[i], line[(half + i) * stride] = detail[i];
}

static void synthesise(int16_t *line, int stride, int length) {
  int half = length / 2, even[TILE / 2], detail[TILE / 2];
  for (int i = 0; i < half; i++) {
    detail[i] = line[(half + i) * stride];
    even[i] = line[i * stride] - ((detail[max(i - 1, 0)] + detail[i] + 2) >> 2);
  }
  for (int i = 0; i < half; i++) {
    line[2 * i * stride] = even[i];
    line[(2 * i + 1) * stride] = detail[i] + ((even[i] + even[min(i + 1, half - 1)]) >> 1);
  }
}

static void transform(Tile tile) {
  for (int side = TILE; side > TILE >> LEVELS; side /= 2) {
    for (int y = 0; y < side; y++) analyse((int16_t *)tile + y * TILE, 1, side);
    for (int x = 0; x < side; x++) analyse((int16_t *)tile + x, TILE, side);
  }
}

static void invert(Tile tile) {
  for (int side = TILE >> (LEVELS - 1); side <= TILE; side *= 2) {
    for (int x = 0; x < side; x++) synthesise((int16_t *)tile + x, TILE, side);
    for (int y = 0; y < side; y++) synthesise((int16_t *)tile + y * TILE, 1, side);
  }
}

/* The arithmetic coder. Both directions narrow the interval from low to high, and shed its settled bytes. */

typedef struct {
  uint32_t low, high, window; /* window: the next four bytes, when decoding */
  uint8_t *at;
  /* Chances of a one, less even odds, so that a model of zeros knows nothing. */
  int16_t longer[CONTEXTS][CLASSES], digit[CLASSES][CLASSES], negative[3];
} Coder;

static uint32_t boundary(const Coder *coder, int odds) {
  return coder->low + ((uint64_t)(coder->high - coder->low) * (EVEN_ODDS + odds) >> PROBABILITY_BITS);
}

static void narrow(Coder *coder, int16_t *odds, uint32_t middle, bool bit) {
  if (bit) coder->high = middle, *odds += (EVEN_ODDS - *odds) >> ADAPTATION;
  else coder->low = middle + 1, *odds -= (EVEN_ODDS + *odds) >> ADAPTATION;
}

static bool top_byte_settled(const Coder *coder) { return (coder->low ^ coder->high) >> 24 == 0; }
static void widen(Coder *coder) { coder->low <<= 8, coder->high = coder->high << 8 | 0xff; }

static void put_bit(Coder *coder, int16_t *odds, bool bit) {
  narrow(coder, odds, boundary(coder, *odds), bit);
  for (; top_byte_settled(coder); widen(coder)) *coder->at++ = coder->low >> 24;
}

static bool get_bit(Coder *coder, int16_t *odds) {
  uint32_t middle = boundary(coder, *odds);
  bool bit = coder->window <= middle;
  narrow(coder, odds, middle, bit);
  for (; top_byte_settled(coder); widen(coder)) coder->window = coder->window << 8 | *coder->at++;
  return bit;
}

/* Coefficients: the bit length in unary, the digits below the first, and the sign */

static int activity_near(Tile tile, int x, int y) {
  int sum = x ? 2 * magnitude(tile[y][x - 1]) : 0;
  if (y) sum += 2 * magnitude(tile[y - 1][x]) + (x + 1 < TILE ? magnitude(tile[y - 1][x + 1]) : 0);
  if (x || y) sum += magnitude(tile[y / 2][x / 2]) / 2;
  return min(bit_length(sum), CONTEXTS - 1);
}

static int sign_near(Tile tile, int x, int y) { return !x || !tile[y][x - 1] ? 0 : tile[y][x - 1] < 0 ? 1 : 2; }

static void put_coefficient(Coder *coder, Tile tile, int x, int y) {
  int size = magnitude(tile[y][x]), class = bit_length(size);
  int16_t *longer = coder->longer[activity_near(tile, x, y)];
  for (int i = 0; i <= class; i++) put_bit(coder, &longer[i], i < class);
  for (int i = class - 2; i >= 0; i--) put_bit(coder, &coder->digit[class][i], size >> i & 1);
  if (size) put_bit(coder, &coder->negative[sign_near(tile, x, y)], tile[y][x] < 0);
}

static int get_coefficient(Coder *coder, Tile tile, int x, int y) {
  int size = 1, class = 0;
  int16_t *longer = coder->longer[activity_near(tile, x, y)];
  while (get_bit(coder, &longer[class])) class++;
  if (!class) return 0;
  for (int i = class - 2; i >= 0; i--) size = size << 1 | get_bit(coder, &coder->digit[class][i]);
  return get_bit(coder, &coder->negative[sign_near(tile, x, y)]) ? -size : size;
}

#define EACH_PIXEL for (int y = 0; y < TILE; y++) for (int x = 0; x < TILE; x++)
#define EACH_TILE for (int top = 0; top < HEIGHT; top += TILE) for (int left = 0; left < WIDTH; left += TILE)

static int encode(void) {
  Coder coder = {.high = -1, .at = coded};
  Tile tile;
  EACH_TILE {
    EACH_PIXEL tile[y][x] = picture[top + y][left + x] - 128;
    transform(tile);
    EACH_PIXEL put_coefficient(&coder, tile, x, y);
  }
  for (int i = 0; i < 4; i++, widen(&coder)) *coder.at++ = coder.low >> 24;
  return coder.at - coded;
}

static void decode_and_compare(void) {
  Coder coder = {.high = -1, .at = coded};
  Tile tile;
  for (int i = 0; i < 4; i++) coder.window = coder.window << 8 | *coder.at++;
  EACH_TILE {
    EACH_PIXEL tile[y][x] = get_coefficient(&coder, tile, x, y);
    invert(tile);
    EACH_PIXEL require(tile[y][x] + 128 == picture[top + y][left + x], "the round trip changed a pixel");
  }
}

int main(void) {
  paint();
  input_ready();
  int size = encode();
  decode_and_compare();
  print("image: %d by %d pixels coded in %d bytes and restored\n", WIDTH, HEIGHT, size);
  return 0;
}
