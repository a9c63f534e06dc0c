#include "tests/support/applications.h"

enum { ROOM = 1 << 21 };

struct term {
    int32_t row, column, number;
    double value;
};

/* Terms of the lower triangle, to be summed. */
struct assembly {
    struct term *term;
    int32_t count;
    uint64_t seed;
};

static struct assembly begin(void)
{
    return (struct assembly){test_memory(ROOM, sizeof(struct term)), 0, 1};
}

static void add(struct assembly *sum, int32_t i, int32_t j, double value)
{
    assert_true(sum->count < ROOM);
    sum->term[sum->count] = (struct term){max32(i, j), min32(i, j), sum->count, value};
    sum->count++;
}

/* Adds weight c c^T, for a vector c with entries at distinct variables. */
static void add_square(struct assembly *sum, double weight, int count, const int32_t *variable,
                       const double *c)
{
    for (int p = 0; p < count; p++)
        for (int q = 0; q <= p; q++)
            add(sum, variable[p], variable[q], weight * c[p] * c[q]);
}

static void add_spring(struct assembly *sum, int32_t i, int32_t j, double stiffness)
{
    add_square(sum, stiffness, 2, (int32_t[]){i, j}, (double[]){1, -1});
}

static double weight_within(struct assembly *sum, int spread)
{
    return exp2(spread * random_real(&sum->seed));
}

static int by_position(const void *one, const void *other)
{
    const struct term *a = one, *b = other;
    return a->column != b->column ? a->column - b->column
           : a->row != b->row     ? a->row - b->row
                                  : a->number - b->number;
}

static struct known finish(struct assembly *sum, const char *name, int32_t n, int negative,
                           int zero)
{
    struct known known = {name, .inertia = {n - negative - zero, negative, zero}};
    struct sparse *a = &known.a;
    qsort(sum->term, sum->count, sizeof *sum->term, by_position);
    assert_ok(sparse_create(n, sum->count, a));
    const struct term *t = sum->term, *end = t + sum->count;
    int64_t e = 0;
    for (int32_t j = 0; j < n; a->start[++j] = e) {
        for (; t < end && t->column == j; t++) {
            if (e == a->start[j] || a->row[e - 1] != t->row) {
                a->row[e] = t->row;
                a->value[e++] = 0;
            }
            a->value[e - 1] += t->value;
        }
    }
    free(sum->term);
    return known;
}

static void add_grid(struct assembly *sum, int32_t first, int32_t width, int32_t height, int spread)
{
    for (int32_t k = 0; k < width * height; k++) {
        if (k % width > 0)
            add_spring(sum, first + k, first + k - 1, weight_within(sum, spread));
        if (k >= width)
            add_spring(sum, first + k, first + k - width, weight_within(sum, spread));
    }
}

struct known neumann_grids(int32_t parts, int32_t width, int32_t height, int spread)
{
    struct assembly sum = begin();
    for (int32_t part = 0; part < parts; part++)
        add_grid(&sum, part * width * height, width, height, spread);
    return finish(&sum, "Neumann grids", parts * width * height, 0, parts);
}

struct known floating_truss(int32_t length)
{
    struct assembly sum = begin();
    const int32_t joints = 4 * length;
    double *place = random_vector(&sum.seed, 3 * (int64_t)joints);
    for (int32_t v = 0; v < 3 * joints; v++) {
        const int32_t joint = v / 3, node[] = {joint / 4, joint / 2 % 2, joint % 2};
        place[v] = node[v % 3] + place[v] / 10;
    }
    for (int32_t i = 0; i < joints; i++) {
        for (int32_t j = max32(0, i / 4 * 4 - 4); j < i; j++) {
            int32_t variable[6];
            double c[6];
            for (int d = 0; d < 3; d++) {
                variable[d] = 3 * i + d;
                variable[3 + d] = 3 * j + d;
                c[d] = place[variable[d]] - place[variable[3 + d]];
                c[3 + d] = -c[d];
            }
            add_square(&sum, 2.1e11, 6, variable, c);
        }
    }
    free(place);
    return finish(&sum, "a floating truss", 3 * joints, 0, 6);
}

/* A pose is x, y and a heading. Pose i measures where pose j is, in its own frame. */
static void add_measurement(struct assembly *sum, const double *pose, int32_t i, int32_t j)
{
    const int32_t p = 3 * i, q = 3 * j, variable[] = {p, p + 1, p + 2, q, q + 1};
    const double c = cos(pose[p + 2]), s = sin(pose[p + 2]);
    const double dx = pose[q] - pose[p], dy = pose[q + 1] - pose[p + 1];
    add_square(sum, 50, 5, variable, (double[]){-c, -s, c * dy - s * dx, c, s});
    add_square(sum, 50, 5, variable, (double[]){s, -c, -c * dx - s * dy, -s, c});
    add_spring(sum, p + 2, q + 2, 400);
}

struct known pose_graph(int32_t poses)
{
    struct assembly sum = begin();
    double *pose = test_memory(3 * (int64_t)poses, sizeof *pose);
    for (int32_t i = 1; i < poses; i++) {
        double *now = pose + 3 * (int64_t)i;
        now[0] = now[-3] + cos(now[-1]);
        now[1] = now[-2] + sin(now[-1]);
        now[2] = now[-1] + random_real(&sum.seed) / 2;
        add_measurement(&sum, pose, i - 1, i);
        if (i >= 30 && i % 7 == 0)
            add_measurement(&sum, pose, i - 2 - random_below(&sum.seed, 28), i);
    }
    free(pose);
    return finish(&sum, "a pose graph", 3 * poses, 0, 3);
}

/* The camera looks along z at a point that lies at p from it. Its variables are a place and a small
 * rotation. */
static void add_sighting(struct assembly *sum, int32_t camera, int32_t point, const double *p)
{
    for (int axis = 0; axis < 2; axis++) {
        double c[9] = {[2] = -p[axis] / (p[2] * p[2])};
        int32_t variable[9];
        c[axis] = 1 / p[2];
        for (int d = 0; d < 3; d++) {
            variable[d] = point + d;
            variable[3 + d] = camera + d;
            variable[6 + d] = camera + 3 + d;
            c[3 + d] = -c[d];
            c[6 + d] = p[(d + 1) % 3] * c[(d + 2) % 3] - p[(d + 2) % 3] * c[(d + 1) % 3];
        }
        add_square(sum, 1e6, 9, variable, c);
    }
}

struct known bundle_adjustment(int32_t cameras, int32_t points)
{
    struct assembly sum = begin();
    const int32_t n = 6 * cameras + 3 * points;
    double *place = random_vector(&sum.seed, n);
    for (int32_t point = 6 * cameras; point < n; point += 3) {
        const int32_t first = random_below(&sum.seed, cameras);
        for (int32_t k = 0; k < 4; k++) {
            const int32_t camera = 6 * ((first + k) % cameras);
            double p[3] = {[2] = 20};
            for (int d = 0; d < 3; d++)
                p[d] += 5 * place[point + d] - place[camera + d];
            add_sighting(&sum, camera, point, p);
        }
    }
    free(place);
    return finish(&sum, "a bundle adjustment", n, 0, 7);
}

struct known stiff_ties(int32_t side, int32_t ties, double stiffness)
{
    struct assembly sum = begin();
    add_grid(&sum, 0, side, side, 0);
    for (int32_t i = 0; i < side; i++)
        add(&sum, i, i, 1);
    for (int32_t k = 0; k < ties; k++)
        add_spring(&sum, 7 * k, 7 * k + 1, stiffness);
    return finish(&sum, "stiff ties", side * side, 0, 0);
}

struct known smoother(int32_t n, double weight)
{
    struct assembly sum = begin();
    for (int32_t i = 0; i < n; i++) {
        add(&sum, i, i, 1);
        if (i >= 2)
            add_square(&sum, weight, 3, (int32_t[]){i - 2, i - 1, i}, (double[]){1, -2, 1});
    }
    return finish(&sum, "a smoother", n, 0, 0);
}

struct known enclosed_flow(int32_t side, double viscosity)
{
    struct assembly sum = begin();
    const int32_t cells = side * side, faces = side * (side - 1);
    for (int32_t across = 0; across < 2; across++) {
        const int32_t first = cells + across * faces, start = sum.count;
        add_grid(&sum, first, side, side - 1, 0);
        for (int32_t t = start; t < sum.count; t++)
            sum.term[t].value *= viscosity;
        for (int32_t f = 0; f < faces; f++) {
            const int32_t cell = across ? f % side * side + f / side : f;
            add(&sum, first + f, first + f, f < side || f >= faces - side ? viscosity : 0);
            add(&sum, first + f, cell, -1.0 / side);
            add(&sum, first + f, cell + (across ? 1 : side), 1.0 / side);
        }
    }
    return finish(&sum, "enclosed flow", cells + 2 * faces, cells - 1, 1);
}

struct known transport(int32_t sources, int32_t sinks, int spread)
{
    struct assembly sum = begin();
    const int32_t flows = sources * sinks;
    for (int32_t f = 0; f < flows; f++) {
        add(&sum, f, f, weight_within(&sum, spread));
        add(&sum, f, flows + f / sinks, 1);
        add(&sum, f, flows + sources + f % sinks, 1);
    }
    return finish(&sum, "transport", flows + sources + sinks, sources + sinks - 1, 1);
}

/* Each of the first `rank` constraints fixes a variable of its own, and the others combine three of
 * those. */
static void add_constraints(struct assembly *sum, int32_t variables, int32_t constraints,
                            int32_t rank)
{
    for (int32_t c = 0; c < constraints; c++) {
        for (int part = 0; part < (c < rank ? 1 : 3); part++) {
            const int32_t own = c < rank ? c : random_below(&sum->seed, rank);
            const double share = weight_within(sum, 1);
            add(sum, variables + c, own, 3 * share);
            for (int32_t v = rank + own; v < min32(variables, rank + own + 3); v++)
                add(sum, variables + c, v, share * (v % 5 - 1.7));
        }
    }
}

struct known redundant_constraints(int32_t variables, int32_t constraints, int32_t redundant,
                                   double curvature, int spread)
{
    struct assembly sum = begin();
    const int32_t rank = constraints - redundant;
    for (int32_t v = 0; v < variables; v++)
        add(&sum, v, v, curvature * weight_within(&sum, spread));
    add_constraints(&sum, variables, constraints, rank);
    return finish(&sum, "redundant constraints", variables + constraints, rank, redundant);
}

struct known weakly_curved(int32_t variables, int32_t constraints, int32_t redundant,
                           double curvature, bool is_partly_linear)
{
    struct assembly sum = begin();
    const int32_t rank = constraints - redundant, pairs = (variables - rank) / 2;
    for (int32_t v = rank; v + 1 < variables; v += 2)
        add(&sum, v + !is_partly_linear, v, curvature * weight_within(&sum, 1));
    add_constraints(&sum, variables, constraints, rank);
    const int32_t flat = variables - rank - (is_partly_linear ? 1 : 2) * pairs;
    return finish(&sum, "weakly curved", variables + constraints,
                  rank + (is_partly_linear ? 0 : pairs), redundant + flat);
}

struct known chain(int32_t links, double middle)
{
    struct assembly sum = begin();
    for (int32_t i = 0; i < links; i++)
        for (int32_t k = 0; k < 3; k++)
            add(&sum, links + 2 + i, i + k, k == 1 ? middle : 1);
    return finish(&sum, "a chain", 2 * links + 2, links, 2);
}

struct known leaves_on_hubs(int32_t side, int32_t hubs, int32_t leaves, int32_t degree)
{
    struct assembly sum = begin();
    const int32_t cells = side * side;
    add_grid(&sum, 0, side, side, 0);
    add(&sum, 0, 0, 1);
    for (int32_t k = 0; k < leaves; k++) {
        add(&sum, cells + k, cells + k, 0);
        for (int32_t h = 0; h < degree; h++)
            add(&sum, cells + k, k % (hubs - degree + 1) + h, weight_within(&sum, 1));
    }
    return finish(&sum, "leaves on hubs", cells + leaves, hubs, leaves - hubs);
}

void scale_symmetrically(struct sparse *a, const double *s)
{
    for (int32_t j = 0; j < a->n; j++)
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++)
            a->value[e] *= s[a->row[e]] * s[j];
}
