/* The compiled kernel: the inner loops of counting.py, holes.py and best_moves.py, which define what it computes.
 *
 * A Slice has one bit for each of 512 expressions, so that one pass over the links evaluates them all. Every array
 * comes as `bytes`, laid out by compiled.py. All arithmetic is on integers: the results are the same on any machine.
 */
#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORISED
#endif

enum { LANES = 512, KEYS = 4, SIZES = 256, MOVE = 9, WAYS = 64 };
enum { POSITIVE, NEGATIVE, ANCHORED, GROUPS = 4 };     /* An example of the anchor is in its side plus ANCHORED. */
enum { LEAF, NOT, AND, OR, SOME, ONLY, MIN, MAX };     /* quantifiers.py */
enum { REPLACE, CONJOIN, DISJOIN, REQUANTIFY, EDITS }; /* moves.Edit */
enum { STEADY, SHAKY, IS_THING, IS_NOTHING };          /* pools.Kind */
enum { FALSE, TRUE, FREE };                            /* What a filler says of a node: FREE follows the hole. */

#define NEVER ((int64_t)1 << 60) /* keys.NEVER */

typedef uint64_t Slice __attribute__((vector_size(64), aligned(8), may_alias));
typedef struct {
    const Slice *slices;
    const int32_t *lengths, *bits;
    const uint8_t *kinds;
    int count, nodes;
} Pool;
typedef struct {
    const int32_t *starts, *columns;
    int width;
    const uint64_t *by_count;
    uint64_t only;
    Pool own;
} Links;

/* The nodes of one layer that bear on the examples, and how their values reach the layer above. */
typedef struct Level {
    struct Level *above;
    int count, *nodes;
    Slice *values;
    /* The nodes above that depend on these, their successors here, and how many of those have to hold. */
    int live, *rows, *starts, *successors, least, flip_in, flip_out;
    /* At the examples, which are counted in groups: all in the order of the groups, and the free ones likewise, with
     * where each group ends; and how many of each are covered whatever fills the hole. */
    int *order, ends[GROUPS], *free, free_ends[GROUPS], fixed[GROUPS];
} Level;

/* Each is one line of the cache. */
static Slice *new_slices(int count) { return aligned_alloc(sizeof(Slice), sizeof(Slice) * (count + 1)); }

static void release(Level *level) {
    free(level->nodes), free(level->values), free(level->rows), free(level->starts), free(level->successors);
    free(level->order), free(level->free);
}

static int begin(Level *root, int size, int positives, const uint8_t *anchor) {
    *root = (Level){.count = size};
    root->nodes = malloc(sizeof(int) * (size + 1)), root->values = new_slices(size);
    root->order = malloc(sizeof(int) * (size + 1)), root->free = malloc(sizeof(int) * (size + 1));
    if (!root->nodes || !root->values || !root->order || !root->free) return 0;
    for (int at = 0; at < size; at++) root->nodes[at] = at;
    for (int group = 0, end = 0; group < GROUPS; root->ends[group++] = end)
        for (int at = 0; at < size; at++)
            root->order[end] = at, end += group == (at >= positives) + ANCHORED * (anchor && anchor[at]);
    return 1;
}

static void tally(Level *root, const uint8_t *state) {
    for (int group = 0, at = 0, end = 0; group < GROUPS; root->free_ends[group++] = end)
        for (root->fixed[group] = 0; at < root->ends[group]; at++) {
            int example = root->free[end] = root->order[at];
            end += state[example] == FREE, root->fixed[group] += state[example] == TRUE;
        }
}

/* Steps into the filler of a restriction. Every quantifier is "at least so many", with a negation before or after. */
static int descend(Level *level, Level *above, const uint8_t *state, int negated, int symbol, int number,
                   const Links *links) {
    *level = (Level){.above = above, .flip_in = symbol == ONLY};
    level->least = symbol == MIN ? number : symbol == MAX ? number + 1 : 1;
    level->flip_out = negated ^ (symbol == ONLY || symbol == MAX);
    size_t edges = 1;
    for (int at = 0; at < above->count; at++)
        if (state[at] == FREE) edges += links->starts[above->nodes[at] + 1] - links->starts[above->nodes[at]];
    int *places = calloc(links->width + 1, sizeof(int));
    level->nodes = malloc(sizeof(int) * edges), level->successors = malloc(sizeof(int) * edges);
    level->rows = malloc(sizeof(int) * (above->count + 1)), level->starts = calloc(above->count + 1, sizeof(int));
    if (!places || !level->nodes || !level->successors || !level->rows || !level->starts) return free(places), 0;
    for (int at = 0, end = 0; at < above->count; at++) {
        int first = links->starts[above->nodes[at]], last = links->starts[above->nodes[at] + 1];
        if (state[at] != FREE || last - first < level->least || level->least == 0) {
            int holds = state[at] != FREE ? state[at] : (level->least == 0) ^ level->flip_out;
            memset(&above->values[at], -holds, sizeof(Slice));
            continue;
        }
        for (int edge = first; edge < last; edge++) {
            int target = links->columns[edge];
            if (!places[target]) level->nodes[level->count] = target, places[target] = ++level->count;
            level->successors[end++] = places[target] - 1;
        }
        level->rows[level->live] = at, level->starts[++level->live] = end;
    }
    free(places);
    if (!above->above) tally(above, state);
    return (level->values = new_slices(level->count)) != NULL;
}

/* For each lane: in how many of the rows it is set. Fifteen rows are added in four planes, and those to the total. */
VECTORISED static void column_sums(const Slice *slices, const int *rows, int count, int32_t *sums) {
    Slice total[32];
    int planes = 4;
    while (count >> planes) planes++;
    memset(total, 0, sizeof(Slice) * planes);
    for (int first = 0; first < count; first += 15) {
        Slice few[4] = {{0}}, carry;
        for (int at = first; at < count && at < first + 15; at++) {
            carry = slices[rows[at]];
            for (int plane = 0; plane < 4; plane++) {
                Slice next = few[plane] & carry;
                few[plane] ^= carry, carry = next;
            }
        }
        carry = (Slice){0};
        for (int plane = 0; plane < planes; plane++) {
            Slice added = plane < 4 ? few[plane] : (Slice){0}, half = total[plane] ^ added;
            Slice next = (total[plane] & added) | (half & carry);
            total[plane] = half ^ carry, carry = next;
        }
    }
    for (int half = 0; half < LANES / 32; half++) {
        uint32_t own[32] = {0};
        for (int plane = 0; plane < planes; plane++) {
            uint32_t word = (uint32_t)(total[plane][half / 2] >> (half % 2 * 32));
            for (uint32_t bit = 0; bit < 32; bit++) own[bit] |= (word >> bit & 1) << plane;
        }
        memcpy(sums + 32 * half, own, sizeof own);
    }
}

VECTORISED static void lift(const Level *level) {
    const Slice in = (Slice){0} - (uint64_t)level->flip_in, out = (Slice){0} - (uint64_t)level->flip_out;
    int planes = 1;
    while (level->least > 1LL << planes) planes++;
    for (int at = 0; at < level->live; at++) {
        Slice one = {0}, two = {0}, three = {0}, enough = {0};
        const int *edge = level->successors + level->starts[at], *end = level->successors + level->starts[at + 1];
        if (level->least == 1) {
            for (; edge < end; edge++) enough |= level->values[*edge] ^ in;
        } else if (level->least <= 4) {
            for (; edge < end; edge++) {
                Slice value = level->values[*edge];
                enough |= three & value, three |= two & value, two |= one & value, one |= value;
            }
            enough = level->least == 2 ? two : level->least == 3 ? three : enough;
        } else { /* A binary counter that starts so far below its overflow. */
            Slice counter[32];
            for (int plane = 0; plane < planes; plane++)
                counter[plane] = (Slice){0} - (uint64_t)(((1LL << planes) - level->least) >> plane & 1);
            for (; edge < end; edge++) {
                Slice carry = level->values[*edge];
                for (int plane = 0; plane < planes; plane++) {
                    Slice next = counter[plane] & carry;
                    counter[plane] ^= carry, carry = next;
                }
                enough |= carry;
            }
        }
        level->above->values[level->rows[at]] = enough ^ out;
    }
}

/* How many of each group are covered with each of 512 expressions in a hole. */
VECTORISED static void score(Level *level, const uint8_t *state, int negated, const Slice *slices,
                             int32_t sums[GROUPS][LANES]) {
    if (level->above) {
        for (int at = 0; at < level->count; at++) {
            uint64_t is_free = state[at] == FREE, flip = is_free ? negated : state[at];
            level->values[at] = (slices[level->nodes[at]] & -is_free) ^ -flip;
        }
        for (; level->above; level = level->above) lift(level);
        slices = level->values, negated = 0;
    }
    for (int group = 0, first = 0; group < GROUPS; first = level->free_ends[group++]) {
        int count = level->free_ends[group] - first, fixed = level->fixed[group] + negated * count;
        if (count) column_sums(slices, level->free + first, count, sums[group]);
        for (int lane = 0; lane < LANES; lane++)
            sums[group][lane] = fixed + (!count ? 0 : negated ? -sums[group][lane] : sums[group][lane]);
    }
}

/* ---- From Python's values. A size that does not fit is refused. ---- */

static int array(PyObject *bytes, Py_ssize_t item, Py_ssize_t least, void *start) {
    Py_ssize_t size = PyBytes_Size(bytes);
    if (size < 0) return -1;
    if (size < item * least) return PyErr_SetString(PyExc_ValueError, "an array is too short"), -1;
    const char *first = PyBytes_AsString(bytes);
    memcpy(start, &first, sizeof first);
    return (int)(size / item);
}

static int read_pool(PyObject *given, int nodes, Pool *pool) {
    PyObject *slices, *lengths, *bits, *kinds;
    if (!PyArg_ParseTuple(given, "SSSS", &slices, &lengths, &bits, &kinds)) return 0;
    pool->nodes = nodes, pool->count = array(kinds, 1, 0, &pool->kinds);
    Py_ssize_t needed = (Py_ssize_t)nodes * ((pool->count + LANES - 1) / LANES);
    return array(slices, sizeof(Slice), needed, &pool->slices) >= 0 &&
           array(lengths, 4, pool->count, &pool->lengths) >= 0 && array(bits, 4, pool->count, &pool->bits) >= 0;
}

static int read_links(PyObject *given, int nodes, Links *links) {
    PyObject *starts, *columns;
    return PyArg_ParseTuple(given, "SSi", &starts, &columns, &links->width) &&
           array(starts, 4, nodes + 1, &links->starts) >= 0 &&
           array(columns, 4, links->starts[nodes], &links->columns) >= 0;
}

/* fill(levels, pool, count, positives). A level is (state, negated, symbol, number, links), from the examples in. */
static PyObject *fill(PyObject *module, PyObject *arguments) {
    PyObject *path, *given, *result = NULL;
    int count, positives;
    if (!PyArg_ParseTuple(arguments, "O!Oii", &PyTuple_Type, &path, &given, &count, &positives)) return NULL;
    Py_ssize_t depth = PyTuple_Size(path);
    Level *levels = calloc(depth + 1, sizeof(Level));
    uint8_t *state = NULL;
    int negated = 0, size = 0, fine = levels && depth;
    for (Py_ssize_t at = 0; fine && at < depth; at++) {
        PyObject *whole, *step;
        const uint8_t *flags;
        int symbol, number;
        Links links;
        fine = PyArg_ParseTuple(PyTuple_GetItem(path, at), "SpiiO", &whole, &negated, &symbol, &number, &step) &&
               (size = array(whole, 1, size, &flags)) >= 0 && (at || begin(levels, size, positives, NULL));
        free(state);
        fine = (state = malloc(levels[at].count + 1)) && fine;
        for (int node = 0; fine && node < levels[at].count; node++) state[node] = flags[levels[at].nodes[node]];
        if (fine && at + 1 < depth) {
            fine = read_links(step, size, &links) &&
                   descend(&levels[at + 1], &levels[at], state, negated, symbol, number, &links);
            size = fine ? links.width : 0;
        }
    }
    Pool pool;
    if (fine && read_pool(given, size, &pool) && count >= 0 && count <= pool.count &&
        (result = PyBytes_FromStringAndSize(NULL, 8 * (Py_ssize_t)count))) {
        int32_t sums[GROUPS][LANES], *out = (int32_t *)PyBytes_AsString(result);
        if (depth == 1) tally(levels, state);
        for (int first = 0; first < count; first += LANES) {
            score(&levels[depth - 1], state, negated, pool.slices + (size_t)(first / LANES) * size, sums);
            for (int side = 0; side < 2; side++)
                memcpy(out + side * count + first, sums[side], 4 * (count - first < LANES ? count - first : LANES));
        }
    }
    for (Py_ssize_t at = 0; levels && at < depth; at++) release(&levels[at]);
    free(levels), free(state);
    return result || PyErr_Occurred() ? result : PyErr_NoMemory();
}

static inline void transpose(uint64_t square[64]) {
    uint64_t mask = 0xFFFFFFFF;
#pragma GCC unroll 6
    for (int span = 32; span; span /= 2, mask ^= mask << span) /* Swap the quarters off the diagonal. */
        for (int first = 0; first < 64; first += 2 * span)
            for (int row = first; row < first + span; row++) {
                uint64_t differing = (square[row] >> span ^ square[row + span]) & mask;
                square[row] ^= differing << span, square[row + span] ^= differing;
            }
}

/* From (words of nodes x expressions): for each node a word about up to 64 expressions, `stride` words apart. */
VECTORISED static void turn(const uint64_t *extensions, int nodes, int count, int first, uint64_t *out, int stride) {
    for (int node = 0; node < nodes; node += 64) {
        uint64_t square[64] = {0};
        memcpy(square, extensions + (size_t)(node / 64) * count + first, 8 * (count - first < 64 ? count - first : 64));
        transpose(square);
        for (int row = 0; row < 64 && node + row < nodes; row++) out[(size_t)(node + row) * stride] = square[row];
    }
}

/* slices(extensions, nodes, count) gives a Slice for each node and each 512 expressions. */
static PyObject *slices(PyObject *module, PyObject *arguments) {
    PyObject *given, *result;
    const uint64_t *extensions;
    int nodes, count;
    if (!PyArg_ParseTuple(arguments, "Sii", &given, &nodes, &count) ||
        array(given, 8, (Py_ssize_t)(nodes + 63) / 64 * count, &extensions) < 0)
        return NULL;
    size_t size = sizeof(Slice) * nodes * ((count + LANES - 1) / LANES);
    if (!(result = PyBytes_FromStringAndSize(NULL, size))) return NULL;
    uint64_t *out = memset(PyBytes_AsString(result), 0, size);
    for (int first = 0; first < count; first += 64)
        turn(extensions, nodes, count, first, out + (size_t)(first / LANES) * nodes * 8 + first % LANES / 64, 8);
    return result;
}

VECTORISED static void count_up(const Links *links, const uint64_t *in, int nodes, int planes, int count, int first,
                                uint64_t *out) {
    for (int node = 0, words = (nodes + 63) / 64; node < nodes; node += 64) {
        uint64_t squares[32][64];
        memset(squares, 0, sizeof squares[0] * planes);
        for (int row = 0; row < 64 && node + row < nodes; row++)
            for (int edge = links->starts[node + row]; edge < links->starts[node + row + 1]; edge++) {
                uint64_t carry = in[links->columns[edge]];
                for (int plane = 0; plane < planes; plane++) {
                    uint64_t next = squares[plane][row] & carry;
                    squares[plane][row] ^= carry, carry = next;
                }
            }
        for (int plane = 0; plane < planes; plane++) {
            transpose(squares[plane]);
            memcpy(out + ((size_t)plane * words + node / 64) * count + first, squares[plane],
                   8 * (count - first < 64 ? count - first : 64));
        }
    }
}

/* counts(extensions, count, links, nodes, planes) is `successors_in` of counting.py. */
static PyObject *counts(PyObject *module, PyObject *arguments) {
    PyObject *given, *step, *result;
    const uint64_t *extensions;
    int count, nodes, planes;
    Links links;
    if (!PyArg_ParseTuple(arguments, "SiOii", &given, &count, &step, &nodes, &planes) ||
        !read_links(step, nodes, &links) ||
        array(given, 8, (Py_ssize_t)(links.width + 63) / 64 * count, &extensions) < 0)
        return NULL;
    uint64_t *in = malloc(8 * (links.width + 1));
    if (!in || planes > 32) return free(in), PyErr_NoMemory();
    result = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)8 * planes * ((nodes + 63) / 64) * count);
    for (int first = 0; result && first < count; first += 64) {
        turn(extensions, links.width, count, first, in, 1);
        count_up(&links, in, nodes, planes, count, first, (uint64_t *)PyBytes_AsString(result));
    }
    return free(in), result;
}

/* ---- The best moves from an expression. ---- */

/* A restriction that a move may put around its filling, and those that may stand inside it in turn. */
typedef struct Way {
    int symbol, number, length, bits, count;
    Links links;
    Pool pool;
    struct Way *further;
} Way;
typedef struct {
    int symbol, number, length, bits, size, parts, count;
    const uint8_t *flags;
    Links links;
    Pool pool;
    Way *ways;
} Node;
typedef struct {
    int64_t value;
    int32_t place, edit, entry, covered, wrong, length, bits;
} Move;
typedef struct {
    int inside, negatives, longest, width, distinct, may[3], join_bits[3];
    const int64_t *weights, *x_log_x;
    /* Of the expression at hand. */
    const Node *nodes;
    int covered, wrong, kept[KEYS][SIZES], sizes[GROUPS], anchor_length, looks_ahead;
    int64_t fits[KEYS], limits[KEYS][SIZES], tested;
    Move *moves;
} Sweep;

static inline int64_t entropy(const int64_t *x, int positives, int negatives) {
    return x[positives + negatives] - x[positives] - x[negatives];
}

/* Of a set of examples, once those of them that are covered are set apart. */
static inline int64_t divided(const int64_t *x, int covered, int wrong, int positives, int negatives) {
    if ((int64_t)covered * negatives <= (int64_t)wrong * positives) return entropy(x, positives, negatives);
    return entropy(x, covered, wrong) + entropy(x, positives - covered, negatives - wrong);
}

/* `Keys.misfits`, from how many of each group are covered. */
static inline void misfits(const Sweep *sweep, const int *own, int length, int64_t *fits) {
    const int64_t *x = sweep->x_log_x;
    const int *all = sweep->sizes, *inside = own + ANCHORED, *anchor = all + ANCHORED;
    int covered = own[POSITIVE] + inside[POSITIVE], wrong = own[NEGATIVE] + inside[NEGATIVE];
    fits[0] = divided(x, covered, wrong, sweep->inside, sweep->negatives);
    fits[1] = sweep->weights[0] * (sweep->inside - covered) + sweep->weights[1] * wrong;
    fits[2] = fits[3] = NEVER;
    if (length <= sweep->anchor_length) return;
    if (inside[POSITIVE] == anchor[POSITIVE] && inside[NEGATIVE] == anchor[NEGATIVE])
        fits[2] = entropy(x, anchor[POSITIVE], anchor[NEGATIVE]) +
                  divided(x, own[POSITIVE], own[NEGATIVE], all[POSITIVE], all[NEGATIVE]);
    if (!own[POSITIVE] && !own[NEGATIVE])
        fits[3] = entropy(x, all[POSITIVE], all[NEGATIVE]) +
                  divided(x, inside[POSITIVE], inside[NEGATIVE], anchor[POSITIVE], anchor[NEGATIVE]);
}

static void keep(Sweep *sweep, int key, int size, Move move) {
    Move *kept = sweep->moves + (size_t)(key * SIZES + size) * sweep->width;
    int *count = &sweep->kept[key][size], at = 0;
    while (at < *count && !(sweep->distinct && kept[at].covered == move.covered && kept[at].wrong == move.wrong)) at++;
    if (at < *count && kept[at].value <= move.value) return;
    if (at == *count) at = *count < sweep->width ? (*count)++ : at - 1;
    for (; at && kept[at - 1].value > move.value; at--) kept[at] = kept[at - 1];
    kept[at] = move;
    if (*count == sweep->width) sweep->limits[key][size] = kept[*count - 1].value;
}

typedef struct {
    int place, edit, length, bits, strict, within;
} Opening;

static void try_pool(Sweep *sweep, Level *level, const uint8_t *state, int negated, const Pool *pool, Opening at) {
    const Node *whole = sweep->nodes;
    int count = 0, end = pool->count;
    while (count < end) { /* The shortest come first. */
        int middle = (count + end) / 2;
        if (at.length + pool->lengths[middle] <= sweep->longest)
            count = middle + 1;
        else
            end = middle;
    }
    sweep->tested += count;
    if (!level->above) tally(level, state);
    for (int first = 0; first < count; first += LANES) {
        int32_t sums[GROUPS][LANES];
        score(level, state, negated, pool->slices + (size_t)(first / LANES) * pool->nodes, sums);
        for (int entry = first; entry < count && entry < first + LANES; entry++) {
            int lane = entry - first, own[GROUPS] = {sums[0][lane], sums[1][lane], sums[2][lane], sums[3][lane]};
            int covered = own[0] + own[2], wrong = own[1] + own[3], kind = pool->kinds[entry];
            int length = at.length + pool->lengths[entry], bits = at.bits + pool->bits[entry];
            if (!covered || (kind == SHAKY && at.strict) || (kind > SHAKY && at.edit != REPLACE)) continue;
            if (kind > SHAKY && at.within) { /* The operand goes, and its connective with it. */
                if ((kind == IS_THING) != (at.within == AND)) continue;
                length -= 2, bits = at.bits - sweep->join_bits[at.within - AND + CONJOIN];
            }
            int is_same = covered == sweep->covered && wrong == sweep->wrong,
                size = length < SIZES ? length : SIZES - 1;
            if (is_same && (length > whole->length || (length == whole->length && bits + 8 >= whole->bits))) continue;
            int64_t fits[KEYS];
            misfits(sweep, own, length, fits);
            for (int key = 0; key < KEYS; key++) {
                int64_t value = fits[key] + sweep->weights[2] * bits;
                if (value < sweep->limits[key][size] && (length <= whole->length || fits[key] < sweep->fits[key]))
                    keep(sweep, key, size, (Move){value, at.place, at.edit, entry, covered, wrong, length, bits});
            }
        }
    }
}

static int try_ways(Sweep *sweep, Level *level, const uint8_t *state, int negated, const Way *ways, int count,
                    Opening at, int digit) {
    int fine = 1;
    for (const Way *way = ways; fine && way < ways + count; way++) {
        Opening inside = {at.place,
                          at.edit + digit * (int)(way - ways + 1),
                          at.length + way->length,
                          at.bits + way->bits,
                          at.strict || way->symbol != SOME,
                          0};
        Level below;
        uint8_t *open = NULL;
        fine = descend(&below, level, state, negated, way->symbol, way->number, &way->links) &&
               (open = malloc(below.count + 1));
        if (fine) try_pool(sweep, &below, memset(open, FREE, below.count), 0, &way->pool, inside);
        fine = fine && try_ways(sweep, &below, open, 0, way->further, way->count, inside, digit * WAYS);
        release(&below), free(open);
    }
    return fine;
}

static int try_opening(Sweep *sweep, Level *level, const uint8_t *state, int negated, Opening at) {
    const Node *node = &sweep->nodes[at.place];
    if (!sweep->looks_ahead) return try_pool(sweep, level, state, negated, &node->pool, at), 1;
    return try_ways(sweep, level, state, negated, node->ways, node->count, at, EDITS);
}

static int requantify(Sweep *sweep, Level *level, const uint8_t *state, int negated, Opening at) {
    const Node *node = &sweep->nodes[at.place], *filler = node + 1;
    const Links *links = &node->links;
    Slice *slices = new_slices(node->size);
    if (!slices) return 0;
    for (int row = 0; row < level->count; row++) {
        int own = level->nodes[row], first = links->starts[own], last = links->starts[own + 1], count = 0;
        for (int edge = first; edge < last; edge++) count += filler->flags[links->columns[edge]];
        slices[own] = (Slice){links->by_count[count] | (count == last - first ? links->only : 0)};
    }
    Pool pool = links->own;
    pool.slices = slices;
    at.edit = REQUANTIFY, at.length += filler->length, at.bits += filler->bits;
    try_pool(sweep, level, state, negated, &pool, at);
    return free(slices), 1;
}

static int visit(Sweep *sweep, int place, Level *level, const uint8_t *state, int negated, int strict, int within) {
    const Node *node = &sweep->nodes[place], *whole = sweep->nodes;
    int count = level->count;
    uint8_t *narrower = malloc(count + 1);
    if (!narrower) return 0;
    Opening at = {place, REPLACE, whole->length - node->length, whole->bits - node->bits, strict, within};
    int fine = try_opening(sweep, level, state, negated, at);
    for (int edit = CONJOIN; fine && edit <= DISJOIN; edit++) {
        int decides = edit == DISJOIN;
        if (!sweep->may[edit] || within == AND + decides || node->number < 0) continue;
        for (int row = 0; row < count; row++)
            narrower[row] =
                state[row] == FREE && node->flags[level->nodes[row]] == decides ? decides ^ negated : state[row];
        Opening beside = {place, edit, whole->length + 1, whole->bits + sweep->join_bits[edit], strict, 0};
        fine = try_opening(sweep, level, narrower, negated, beside);
    }
    if (!fine) return free(narrower), 0;
    if (node->symbol == NOT) {
        fine = visit(sweep, place + 1, level, state, !negated, 1, 0);
    } else if (node->symbol == AND || node->symbol == OR) {
        int decides = node->symbol == OR, *deciding = calloc(count + 1, sizeof(int)), end = place + node->parts;
        fine = deciding != NULL;
        for (int part = place + 1; fine && part < end; part += whole[part].parts)
            for (int row = 0; row < count; row++) deciding[row] += whole[part].flags[level->nodes[row]] == decides;
        for (int part = place + 1; fine && part < end; part += whole[part].parts) {
            for (int row = 0; row < count; row++) {
                int is_decided = deciding[row] > (whole[part].flags[level->nodes[row]] == decides);
                narrower[row] = state[row] == FREE && is_decided ? decides ^ negated : state[row];
            }
            fine = visit(sweep, part, level, narrower, negated, strict, node->symbol);
        }
        free(deciding);
    } else if (node->symbol != LEAF) {
        Level below = {0};
        uint8_t *open = NULL;
        fine = (sweep->looks_ahead || requantify(sweep, level, state, negated, at)) &&
               descend(&below, level, state, negated, node->symbol, node->number, &node->links) &&
               (open = malloc(below.count + 1));
        fine = fine &&
               visit(sweep, place + 1, &below, memset(open, FREE, below.count), 0, strict || node->symbol != SOME, 0);
        release(&below), free(open);
    }
    return free(narrower), fine;
}

static void release_ways(Way *ways, int count) {
    for (int at = 0; ways && at < count; at++) release_ways(ways[at].further, ways[at].count);
    free(ways);
}

/* A way is (symbol, number, length, bits, links, pool, further ways). */
static int read_ways(PyObject *given, int size, Way **ways, int *count) {
    if (!given || (*count = (int)PyTuple_Size(given)) < 0 || !(*ways = calloc(*count + 1, sizeof(Way)))) return 0;
    for (int at = 0; at < *count; at++) {
        PyObject *step, *pool, *further;
        Way *way = *ways + at;
        if (!PyArg_ParseTuple(PyTuple_GetItem(given, at), "iiiiOOO", &way->symbol, &way->number, &way->length,
                              &way->bits, &step, &pool, &further) ||
            !read_links(step, size, &way->links) || !read_pool(pool, way->links.width, &way->pool) ||
            !read_ways(further, way->links.width, &way->further, &way->count))
            return 0;
    }
    return 1;
}

/* A tree is (symbol, number, length, bits, parts, flags, pool, quantifiers, operands). Gives the next free place. */
static int read_tree(PyObject *tree, int size, Node *nodes, int place, int end) {
    PyObject *flags, *pool, *quantifiers, *operands, *step, *by_count, *own;
    if (place >= end) return PyErr_SetString(PyExc_ValueError, "a tree has more parts than it says"), -1;
    Node *node = &nodes[place++];
    if (!PyArg_ParseTuple(tree, "iiiiiSOOO!", &node->symbol, &node->number, &node->length, &node->bits, &node->parts,
                          &flags, &pool, &quantifiers, &PyTuple_Type, &operands) ||
        (size = node->size = array(flags, 1, size, &node->flags)) < 0 || !read_pool(pool, size, &node->pool))
        return -1;
    if (node->symbol >= SOME) {
        unsigned long long only;
        if (!PyArg_ParseTuple(quantifiers, "OSKO", &step, &by_count, &only, &own) ||
            !read_links(step, size, &node->links) || !read_pool(own, 0, &node->links.own) ||
            array(by_count, 8, 1, &node->links.by_count) < 0)
            return -1;
        node->links.only = only, size = node->links.width;
    }
    for (Py_ssize_t at = 0; place >= 0 && at < PyTuple_Size(operands); at++)
        place = read_tree(PyTuple_GetItem(operands, at), size, nodes, place, end);
    return place;
}

/* best_moves(tree, parts, ways by place, anchor, its length, steering) gives the moves as rows of MOVE integers, and
 * how many were tried. */
static PyObject *best_moves(PyObject *module, PyObject *arguments) {
    PyObject *tree, *ways, *anchored, *weights, *x_log_x, *result = NULL;
    Sweep *sweep = calloc(1, sizeof(Sweep));
    Node *nodes = NULL;
    uint8_t *open = NULL;
    const uint8_t *anchor;
    Level root = {0};
    int parts, fine = sweep && PyArg_ParseTuple(arguments, "O!iO!Si(iiiipppiiSS)", &PyTuple_Type, &tree, &parts,
                                                &PyTuple_Type, &ways, &anchored, &sweep->anchor_length, &sweep->inside,
                                                &sweep->negatives, &sweep->longest, &sweep->width, &sweep->distinct,
                                                &sweep->may[CONJOIN], &sweep->may[DISJOIN], &sweep->join_bits[CONJOIN],
                                                &sweep->join_bits[DISJOIN], &weights, &x_log_x);
    int size = fine ? sweep->inside + sweep->negatives : 0;
    fine = fine && array(weights, 8, 3, &sweep->weights) >= 0 && array(x_log_x, 8, size + 1, &sweep->x_log_x) >= 0 &&
           (sweep->nodes = nodes = calloc(parts, sizeof(Node))) && read_tree(tree, size, nodes, 0, parts) >= 0 &&
           (sweep->moves = malloc(sizeof(Move) * KEYS * SIZES * sweep->width)) && (open = malloc(size + 1)) &&
           array(anchored, 1, size, &anchor) >= 0 && begin(&root, size, sweep->inside, anchor);
    for (int at = 0; fine && at < parts && (sweep->looks_ahead = PyTuple_Size(ways) > 0); at++)
        fine = read_ways(PyTuple_GetItem(ways, at), nodes[at].size, &nodes[at].ways, &nodes[at].count);
    if (fine) {
        Py_BEGIN_ALLOW_THREADS
        int own[GROUPS] = {0};
        for (int group = 0, at = 0; group < GROUPS; group++)
            for (; at < root.ends[group]; at++) sweep->sizes[group]++, own[group] += nodes->flags[root.order[at]];
        sweep->covered = own[0] + own[2], sweep->wrong = own[1] + own[3];
        misfits(sweep, own, INT32_MAX, sweep->fits);
        for (int at = 0; at < KEYS * SIZES; at++) sweep->limits[at / SIZES][at % SIZES] = NEVER / 2;
        fine = visit(sweep, 0, &root, memset(open, FREE, size), 0, 0, 0);
        Py_END_ALLOW_THREADS
    }
    Py_ssize_t found = 0;
    for (int at = 0; fine && at < KEYS * SIZES; at++) found += sweep->kept[at / SIZES][at % SIZES];
    if (fine && (result = PyBytes_FromStringAndSize(NULL, 8 * MOVE * found))) {
        char *out = PyBytes_AsString(result);
        for (int at = 0; at < KEYS * SIZES; at++)
            for (int rank = 0; rank < sweep->kept[at / SIZES][at % SIZES]; rank++, out += 8 * MOVE) {
                Move m = sweep->moves[(size_t)at * sweep->width + rank];
                int64_t row[MOVE] = {at / SIZES, m.value, m.place,  m.edit, m.entry,
                                     m.covered,  m.wrong, m.length, m.bits};
                memcpy(out, row, sizeof row);
            }
        result = Py_BuildValue("NL", result, (long long)sweep->tested);
    }
    for (int at = 0; nodes && at < parts; at++) release_ways(nodes[at].ways, nodes[at].count);
    release(&root), free(open), free(nodes), free(sweep ? sweep->moves : NULL), free(sweep);
    return result || PyErr_Occurred() ? result : PyErr_NoMemory();
}

static PyMethodDef functions[] = {{"slices", slices, METH_VARARGS, NULL},
                                  {"counts", counts, METH_VARARGS, NULL},
                                  {"fill", fill, METH_VARARGS, NULL},
                                  {"best_moves", best_moves, METH_VARARGS, NULL},
                                  {0}};
static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_bitslices", NULL, 0, functions};

PyMODINIT_FUNC PyInit__bitslices(void) { return PyModuleDef_Init(&definition); }
