/* An Earley parser for an ambiguous fragment of English, in which many words have several parts of speech.
   Check: each sentence was drawn from the grammar, so it must be accepted, and its tree must use only the grammar's
   rules and spell the sentence. Some are cut off after an article, and those must be refused. */
#include "runtime/runtime.h"

enum { SENTENCES = 96, MAX_DEPTH = 6, MAX_WORDS = 120, MAX_ITEMS = 1 << 14, ITEM_BUCKETS = 1 << 12 };

typedef enum {
  END, SENTENCE, CLAUSE, NOUN_PHRASE, NOMINAL, VERB_PHRASE, PREPOSITIONAL, RELATIVE, MODIFIER,
  ARTICLE, NOUN, VERB, ADJECTIVE, ADVERB, PREPOSITION, PRONOUN, AUXILIARY, CONJUNCTION, SUBORDINATOR, SYMBOLS
} Symbol;

/* Rules for one symbol stand together, and the first of them leads to words soonest. */
static const struct Rule {
  uint8_t left, right[4];
} rules[] = {
    {SENTENCE, {CLAUSE}},
    {SENTENCE, {CLAUSE, CONJUNCTION, CLAUSE}},
    {SENTENCE, {PREPOSITIONAL, CLAUSE}},
    {CLAUSE, {NOUN_PHRASE, VERB_PHRASE}},
    {CLAUSE, {NOUN_PHRASE, AUXILIARY, VERB_PHRASE}},
    {NOUN_PHRASE, {ARTICLE, NOMINAL}},
    {NOUN_PHRASE, {PRONOUN}},
    {NOUN_PHRASE, {NOMINAL}},
    {NOUN_PHRASE, {NOUN_PHRASE, PREPOSITIONAL}},
    {NOUN_PHRASE, {ARTICLE, NOMINAL, RELATIVE}},
    {NOUN_PHRASE, {NOUN_PHRASE, CONJUNCTION, NOUN_PHRASE}},
    {NOMINAL, {NOUN}},
    {NOMINAL, {MODIFIER, NOMINAL}},
    {NOMINAL, {NOUN, NOUN}},
    {VERB_PHRASE, {VERB}},
    {VERB_PHRASE, {VERB, NOUN_PHRASE}},
    {VERB_PHRASE, {VERB, NOUN_PHRASE, NOUN_PHRASE}},
    {VERB_PHRASE, {VERB_PHRASE, PREPOSITIONAL}},
    {VERB_PHRASE, {VERB_PHRASE, ADVERB}},
    {VERB_PHRASE, {VERB, SUBORDINATOR, CLAUSE}},
    {VERB_PHRASE, {VERB_PHRASE, CONJUNCTION, VERB_PHRASE}},
    {PREPOSITIONAL, {PREPOSITION, NOUN_PHRASE}},
    {RELATIVE, {SUBORDINATOR, VERB_PHRASE}},
    {RELATIVE, {SUBORDINATOR, NOUN_PHRASE, VERB}},
    {MODIFIER, {ADJECTIVE}},
    {MODIFIER, {ADVERB, ADJECTIVE}},
};

static const char *const lexicon[SYMBOLS][24] = {
    [ARTICLE] = {"the", "a", "every", "some", "that", "no"},
    [NOUN] = {"time", "flies", "arrow", "fruit", "duck", "saw", "telescope", "garden", "path", "horse", "barn", "boat",
              "man", "light", "can", "will", "watch", "train", "station", "river", "bank", "back", "well"},
    [VERB] = {"time", "flies", "like", "duck", "saw", "man", "light", "watch", "train", "raced", "fell", "sees",
              "knows", "bank", "back", "carries", "finds", "open", "slow"},
    [ADJECTIVE] = {"old", "light", "fast", "green", "open", "slow", "quiet", "back", "narrow", "past"},
    [ADVERB] = {"fast", "well", "very", "often", "back", "rarely", "still"},
    [PREPOSITION] = {"like", "with", "in", "past", "near", "under", "of", "by"},
    [PRONOUN] = {"she", "they", "her", "it", "we", "that", "some"},
    [AUXILIARY] = {"can", "will", "may", "must"},
    [CONJUNCTION] = {"and", "or", "but"},
    [SUBORDINATOR] = {"that", "which", "who"},
};

/* For a part of speech these count its words, and for a phrase its rules. */
static int first_rule[SYMBOLS], choices[SYMBOLS];
/* The parts of speech with which a symbol can begin, one bit each. */
static unsigned openers[SYMBOLS];

static bool is_part_of_speech(Symbol symbol) { return symbol >= ARTICLE; }

/* The dictionary: a ternary search tree */

typedef struct Letter {
  char letter;
  unsigned parts_of_speech;
  struct Letter *lower, *higher, *following;
} Letter;

static Letter letters[512], *dictionary;
static int letter_count;

/* Finds or adds the word at *text, and moves past it. */
static Letter *look_up(const char **text) {
  for (Letter **link = &dictionary;;) {
    if (!*link) (*link = &letters[letter_count++])->letter = **text;
    Letter *node = *link;
    if (**text < node->letter) link = &node->lower;
    else if (**text > node->letter) link = &node->higher;
    else if (*++*text > ' ') link = &node->following;
    else return node;
  }
}

static void index_grammar(void) {
  for (int i = COUNT(rules); i--;) first_rule[rules[i].left] = i, choices[rules[i].left]++;
  for (Symbol part = ARTICLE; part < SYMBOLS; part++) {
    openers[part] = 1u << part;
    for (const char *word; (word = lexicon[part][choices[part]]); choices[part]++)
      look_up(&word)->parts_of_speech |= 1u << part;
  }
  for (int round = 0; round < ARTICLE; round++)
    for (int i = 0; i < COUNT(rules); i++) openers[rules[i].left] |= openers[rules[i].right[0]];
}

static char *compose(char *to, Symbol symbol, int depth) {
  if (is_part_of_speech(symbol)) {
    for (const char *word = lexicon[symbol][random_below(choices[symbol])]; *word;) *to++ = *word++;
    *to = ' ';
    return to + 1;
  }
  const struct Rule *rule = &rules[first_rule[symbol] + (depth < MAX_DEPTH ? random_below(choices[symbol]) : 0)];
  for (const uint8_t *part = rule->right; *part; part++) to = compose(to, *part, depth + 1);
  return to;
}

/* The chart */

/* A rule matched up to its dot over the words from origin to end. */
typedef struct Item {
  uint8_t rule, dot, origin, end;
  struct Item *shorter, *child; /* how the dot last moved; no child means over a word */
  struct Item *next_in_bucket, *next_in_column, *next_waiting;
} Item;

static struct Column {
  unsigned parts_of_speech; /* of the word that follows */
  Item *first, **last, *waiting_for[ARTICLE];
} chart[MAX_WORDS + 1];

static Item items[MAX_ITEMS], *buckets[ITEM_BUCKETS];
static int item_count, ambiguities;

static Item **bucket_of(int rule, int dot, int origin, int end) {
  return &buckets[(uint32_t)(rule | dot << 5 | origin << 8 | end << 16) * 2654435761u / (-1u / ITEM_BUCKETS + 1)];
}

static void add_item(int rule, int dot, int origin, int end, Item *shorter, Item *child) {
  Symbol next = rules[rule].right[dot];
  if (next != END && !(openers[next] & chart[end].parts_of_speech)) return;
  Item **bucket = bucket_of(rule, dot, origin, end);
  for (Item *it = *bucket; it; it = it->next_in_bucket)
    if (it->rule == rule && it->dot == dot && it->origin == origin && it->end == end) {
      ambiguities++;
      return;
    }
  require(item_count < MAX_ITEMS, "the chart is full");
  Item *item = &items[item_count++];
  *item = (Item){rule, dot, origin, end, shorter, child, *bucket, NULL, NULL};
  *bucket = *chart[end].last = item;
  chart[end].last = &item->next_in_column;
}

static void predict(Symbol symbol, int position) {
  for (int i = 0; i < choices[symbol]; i++) add_item(first_rule[symbol] + i, 0, position, position, NULL, NULL);
}

static int read_words(const char *text) {
  for (int count = 0;; count++, text++) {
    require(count <= MAX_WORDS, "a sentence is too long");
    chart[count] = (struct Column){.last = &chart[count].first};
    if (!*text) return count;
    chart[count].parts_of_speech = look_up(&text)->parts_of_speech;
  }
}

static Item *parse(int words) {
  Item *accepted = NULL;
  while (item_count) {
    const Item *old = &items[--item_count];
    *bucket_of(old->rule, old->dot, old->origin, old->end) = NULL;
  }
  predict(SENTENCE, 0);
  for (int position = 0; position <= words; position++)
    for (Item *item = chart[position].first; item; item = item->next_in_column) {
      const struct Rule *rule = &rules[item->rule];
      Symbol next = rule->right[item->dot];
      if (next == END) {
        if (rule->left == SENTENCE && position == words) accepted = item;
        for (Item *parent = chart[item->origin].waiting_for[rule->left]; parent; parent = parent->next_waiting)
          add_item(parent->rule, parent->dot + 1, parent->origin, position, parent, item);
      } else if (is_part_of_speech(next)) {
        add_item(item->rule, item->dot + 1, item->origin, position + 1, item, NULL);
      } else {
        item->next_waiting = chart[position].waiting_for[next];
        chart[position].waiting_for[next] = item;
        if (!item->next_waiting) predict(next, position);
      }
    }
  return accepted;
}

/* Walks a tree from its last word to its first, trusting none of the positions in it. Returns where it begins. */
static int check_tree(const Item *item, Symbol symbol, int end) {
  require(item && rules[item->rule].left == symbol, "a phrase of the wrong kind");
  const uint8_t *right = rules[item->rule].right;
  require(right[item->dot] == END, "an unfinished phrase");
  for (int dot = item->dot; dot--; item = item->shorter) {
    if (!is_part_of_speech(right[dot])) end = check_tree(item->child, right[dot], end);
    else require(end > 0 && chart[--end].parts_of_speech >> right[dot] & 1, "a word of the wrong kind");
  }
  return end;
}

static bool is_cut_off(int sentence) { return sentence % 7 == 6; }

int main(void) {
  static char text[SENTENCES * 400], *sentences[SENTENCES];
  index_grammar();
  char *end = text;
  for (int i = 0; i < SENTENCES; i++, end++) {
    end = compose(sentences[i] = end, SENTENCE, 0);
    if (is_cut_off(i)) end = (char *)memcpy(end, "near the ", 9) + 9;
  }
  input_ready();
  int all_words = 0, all_items = 0;
  for (int i = 0; i < SENTENCES; i++) {
    int words = read_words(sentences[i]);
    const Item *tree = parse(words);
    if (is_cut_off(i)) require(!tree, "accepted a fragment");
    else require(check_tree(tree, SENTENCE, words) == 0, "a tree leaves words out");
    all_words += words, all_items += item_count;
  }
  print("parser: %d sentences of %d words, %d items, %d ambiguities\n", SENTENCES, all_words, all_items, ambiguities);
  return 0;
}
