/* An object store: accounts of several classes, found by number through a hash index and by name through a B+ tree,
   changed by transactions that commit or roll back through an undo log.
   Check: an audit finds the tree ordered and level, both indexes agreed, and all the money accounted for. */
#include "runtime/runtime.h"

enum { TRANSACTIONS = 9600, MAX_ACCOUNTS = 1 << 13, HASH_BITS = 12, FANOUT = 16, NAME_BYTES = 12, HISTORY = 16 };

typedef struct Account Account;

typedef struct {
  bool (*may_pay)(const Account *account, int amount);
  int (*fee)(const Account *account, int amount);
} Class;

struct Account {
  const Class *class;
  Account *next_in_bucket, *guarantor; /* a closed account stays in memory, so a guarantor may be closed */
  int number, balance;
  char name[NAME_BYTES];
  bool open;
  unsigned entries;
  struct Entry {
    int other, amount;
  } history[HISTORY];
};

/* A leaf holds accounts. An inner page holds children, each but the first with the least account it may contain. */
typedef struct Page {
  int count;
  bool leaf;
  struct Page *next_leaf;
  Account *key[FANOUT];
  struct Page *child[FANOUT];
} Page;

static Account accounts[MAX_ACCOUNTS], *buckets[1 << HASH_BITS];
static Page pages[MAX_ACCOUNTS / 4], *root = pages;
static int account_count, page_count = 1, open_count;
static long deposited, fees;

/* Classes */

static bool never_overdrawn(const Account *account, int amount) { return account->balance >= amount; }
static bool within_credit(const Account *account, int amount) { return account->balance + 300 >= amount; }

static bool guaranteed(const Account *account, int amount) {
  for (; account && account->open; account = account->guarantor)
    if ((amount -= max(account->balance, 0)) <= 0) return true;
  return false;
}

static int no_fee(const Account *account __attribute__((unused)), int amount __attribute__((unused))) { return 0; }
static int interest_fee(const Account *account, int amount) { return amount > account->balance ? amount / 20 : 1; }

static int activity_fee(const Account *account, int amount) {
  int fee = amount / 100;
  for (int i = min(account->entries, HISTORY); i--;) fee += account->history[i].amount < 0;
  return fee;
}

static const Class classes[] = {{never_overdrawn, no_fee}, {within_credit, interest_fee}, {guaranteed, activity_fee}};

/* The index by number */

static Account **link_to(int number) {
  Account **link = &buckets[number * 2654435761u >> (32 - HASH_BITS)];
  while (*link && (*link)->number != number) link = &(*link)->next_in_bucket;
  return link;
}

/* The index by name */

static int compare(const Account *a, const Account *b) {
  for (int i = 0; a->name[i] || b->name[i]; i++)
    if (a->name[i] != b->name[i]) return a->name[i] - b->name[i];
  return a->number - b->number;
}

/* The place of the first key after this one. */
static int place_after(const Page *page, const Account *key) {
  int low = !page->leaf, high = page->count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (compare(page->key[middle], key) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

static Page *leaf_for(const Account *key) {
  Page *page = root;
  while (!page->leaf) page = page->child[place_after(page, key) - 1];
  return page;
}

static Page *split(Page *page) {
  Page *right = &pages[page_count++];
  right->leaf = page->leaf;
  right->count = page->count = FANOUT / 2;
  memcpy(right->key, page->key + FANOUT / 2, sizeof page->key / 2);
  if (page->leaf) right->next_leaf = page->next_leaf, page->next_leaf = right;
  else memcpy(right->child, page->child + FANOUT / 2, sizeof page->child / 2);
  return right;
}

/* Returns the new right half if the page had to split. */
static Page *insert_below(Page *page, Account *key) {
  int place = place_after(page, key);
  if (!page->leaf) {
    Page *child = insert_below(page->child[place - 1], key);
    if (!child) return NULL;
    for (int i = page->count; i > place; i--) page->child[i] = page->child[i - 1];
    page->child[place] = child;
    key = child->key[0];
  }
  for (int i = page->count++; i > place; i--) page->key[i] = page->key[i - 1];
  page->key[place] = key;
  return page->count == FANOUT ? split(page) : NULL;
}

static void add_to_indexes(Account *account) {
  account->open = true, open_count++;
  *link_to(account->number) = account;
  Page *left = root, *right = insert_below(root, account);
  if (!right) return;
  root = &pages[page_count++];
  root->count = 2, root->child[0] = left, root->child[1] = right, root->key[1] = right->key[0];
}

/* As in many databases, a page that runs low is left to fill again rather than merged. */
static void remove_from_indexes(Account *account) {
  account->open = false, open_count--;
  *link_to(account->number) = account->next_in_bucket;
  Page *leaf = leaf_for(account);
  for (int i = place_after(leaf, account); i < leaf->count; i++) leaf->key[i - 1] = leaf->key[i];
  leaf->count--;
}

/* Transactions */

static struct Undo {
  Account *account;
  int amount;
  struct Entry overwritten;
} undo_log[64];
static int undo_count;

static void post(Account *account, int other, int amount) {
  struct Entry *entry = &account->history[account->entries++ % HISTORY];
  undo_log[undo_count++] = (struct Undo){account, amount, *entry};
  *entry = (struct Entry){other, amount};
  account->balance += amount;
}

static bool pay(Account *from, Account *to, int amount) {
  if (!from || !to) return false;
  int fee = from->class->fee(from, amount);
  if (!from->class->may_pay(from, amount + fee)) return false;
  post(from, to->number, -amount - fee);
  post(to, from->number, amount);
  fees += fee;
  return true;
}

static void roll_back(void) {
  while (undo_count--) {
    const struct Undo *undo = &undo_log[undo_count];
    undo->account->balance -= undo->amount;
    undo->account->history[--undo->account->entries % HISTORY] = undo->overwritten;
  }
}

static int number_of(int serial) { return 100003 + serial * 7919 % 1000003; }
static Account *any_account(void) { return *link_to(number_of(random_below(account_count))); }
static Account *busy_account(void) { return *link_to(number_of(random_skewed(account_count))); }

static void invent_name(char *name) {
  uint32_t dice = random_bits();
  for (int syllables = 2 + (dice >> 30); syllables--; dice >>= 6) {
    *name++ = "bdfghjklmnprstvz"[dice & 15];
    *name++ = "aeio"[dice >> 4 & 3];
  }
  *name = 0;
}

static bool open_account(void) {
  Account *account = &accounts[account_count];
  account->class = &classes[random_below(COUNT(classes))];
  account->guarantor = busy_account();
  account->number = number_of(account_count++);
  deposited += account->balance = random_below(1000);
  invent_name(account->name);
  add_to_indexes(account);
  return true;
}

static bool close_account(void) {
  Account *account = any_account(), *heir = busy_account();
  if (!account || !heir || account == heir || account->balance < 0) return false;
  post(heir, account->number, account->balance);
  post(account, heir->number, -account->balance);
  remove_from_indexes(account);
  return true;
}

/* A chain of payments, all or none. */
static bool settle(void) {
  Account *from = any_account();
  for (int legs = 1 + random_below(4); legs--;) {
    Account *to = legs % 2 ? busy_account() : any_account();
    if (!pay(from, to, 1 + random_skewed(700))) return false;
    from = to;
  }
  return true;
}

/* Pays each poor account in a range of names. */
static bool pay_range(void) {
  Account from, *payer = busy_account();
  from.number = 0;
  invent_name(from.name);
  const Page *leaf = leaf_for(&from);
  for (int place = place_after(leaf, &from), left = 24; leaf && left; leaf = leaf->next_leaf, place = 0)
    for (; place < leaf->count && left; place++, left--)
      if (leaf->key[place]->balance < 150 && !pay(payer, leaf->key[place], 10)) return false;
  return true;
}

/* The audit */

static const Account *last_audited;
static int audited;
static long audited_money;

/* Returns the page's height. */
static int audit(const Page *page) {
  int height = 0;
  for (int i = 0; i < page->count; i++) {
    const Account *account = page->key[i];
    if (page->leaf) {
      require(!last_audited || compare(last_audited, account) < 0, "names are out of order");
      require(account->open && *link_to(account->number) == account, "the indexes disagree");
      last_audited = account, audited++, audited_money += account->balance;
    } else {
      int below = audit(page->child[i]);
      require(!i || below + 1 == height, "the tree is not level");
      height = below + 1;
    }
  }
  return height;
}

int main(void) {
  static bool (*const mix[])(void) = {open_account, open_account, open_account, open_account, open_account, settle,
                                      settle,       settle,       settle,       pay_range,    close_account};
  root->leaf = true;
  input_ready();
  int committed = 0;
  for (int i = 0; i < TRANSACTIONS; i++) {
    long fees_before = fees;
    undo_count = 0;
    if (mix[random_below(COUNT(mix))]()) committed++;
    else roll_back(), fees = fees_before;
  }
  int height = audit(root);
  require(audited == open_count, "accounts are missing");
  require(audited_money + fees == deposited, "the money does not add up");
  print("store: %d of %d transactions committed, %d accounts in %d levels\n", committed, TRANSACTIONS, audited,
        height + 1);
  return 0;
}
