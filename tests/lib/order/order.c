/* The orders, trees and counts are right, and the fill is low. */
#include "base/memory.h"
#include "base/numbers.h"
#include "lib/order/weighted.h"
#include "tests/lib/order/graphs.h"
#include "tests/support/test.h"

/* The pattern of the permuted matrix as an n x n array. Checks that `order` is a permutation. */
static bool *dense_pattern(const struct graph *graph, const int32_t *order)
{
    const int64_t n = graph->n;
    int32_t *column = allocate_zeroed(n, sizeof(int32_t));
    for (int32_t k = 0; k < n; k++) {
        assert_in_range(order[k], 0, n - 1);
        column[order[k]] = k;
    }
    bool *pattern = allocate_zeroed(n * n, sizeof(bool));
    for (int32_t v = 0; v < n; v++) {
        assert_int_equal(order[column[v]], v);
        for (int64_t p = graph->start[v]; p < graph->start[v + 1]; p++)
            pattern[column[v] * n + column[graph->adjacent[p]]] = true;
    }
    free(column);
    return pattern;
}

/* Compares with the definition: each column passes its rows on to the first of them. */
static void assert_symbolic_factor(const struct graph *graph, const struct elimination *result)
{
    const int64_t n = graph->n;
    bool *pattern = dense_pattern(graph, result->order);
    int64_t entries = 0;
    int64_t flops = 0;
    for (int32_t j = 0; j < n; j++) {
        int32_t parent = -1;
        int64_t count = 1;
        for (int32_t i = j + 1; i < n; i++) {
            if (!pattern[j * n + i])
                continue;
            parent = parent < 0 ? i : parent;
            pattern[parent * n + i] = true;
            count++;
        }
        assert_int_equal(result->parent[j], parent);
        assert_int_equal(result->count[j], count);
        entries += count;
        flops += count * count;
    }
    assert_int_equal(result->entries, entries);
    assert_true(result->flops == (double)flops);
    free(pattern);
}

/* In a postorder, no column between a child and its parent has a parent beyond that one. */
static void assert_postorder(int32_t n, const int32_t *parent)
{
    for (int32_t j = 0; j < n; j++)
        for (int32_t k = j + 1; k < parent[j]; k++)
            assert_true(parent[k] > k && parent[k] <= parent[j]);
}

static void check_method(const struct graph *graph, enum ordering method)
{
    struct elimination result;
    assert_ok(order_graph(graph, method, 2, &result));
    assert_true(method == ORDERING_AUTO ? result.ordering != method : result.ordering == method);
    assert_symbolic_factor(graph, &result);
    assert_postorder(graph->n, result.parent);

    struct elimination again;
    assert_ok(elimination_from_order(graph, result.order, &again));
    assert_int_equal(again.ordering, ORDERING_GIVEN);
    assert_memory_equal(again.order, result.order, (size_t)graph->n * sizeof(int32_t));
    assert_memory_equal(again.count, result.count, (size_t)graph->n * sizeof(int32_t));
    elimination_free(&again);
    elimination_free(&result);
}

/* Consumes the graph. */
static void check_every_method(struct graph graph)
{
    check_method(&graph, ORDERING_NATURAL);
    for (int m = 0; m < METHOD_COUNT; m++)
        check_method(&graph, METHODS[m]);
    graph_free(&graph);
}

/* The totals and the method, without the arrays. */
static struct elimination summarize(const struct graph *graph, enum ordering method)
{
    struct elimination result;
    assert_ok(order_graph(graph, method, 2, &result));
    const struct elimination summary = {
        .ordering = result.ordering, .entries = result.entries, .flops = result.flops};
    elimination_free(&result);
    return summary;
}

TEST(random_graphs_match_a_naive_factorization)
{
    for (uint64_t trial = 1; trial <= 60; trial++) {
        uint64_t seed = trial;
        const int32_t n = 1 + random_below(&seed, 300);
        struct graph graph =
            random_graph(n, random_below(&seed, 4 * n), 1 + random_below(&seed, 4), seed);
        if (trial % 2 == 0)
            graph = with_unknowns(graph, 1, 4, seed);
        check_every_method(with_dense_rows(graph, (int32_t)(trial % 3)));
    }
}

TEST(graphs_cut_into_pieces_match_a_naive_factorization)
{
    check_every_method(grid_graph(17, 17, 16));
    check_every_method(random_graph(4500, 9000, 2, 1));
    check_every_method(random_graph(4500, 3, 1, 2));
}

TEST(trivial_graphs)
{
    check_every_method((struct graph){0});
    check_every_method(grid_graph(1, 1, 1));
    check_every_method(grid_graph(2, 1, 1));
    check_every_method(random_graph(50, 0, 1, 1));
    check_every_method(with_unknowns(grid_graph(1, 1, 1), 200, 200, 1));
    check_every_method(with_unknowns(random_graph(50, 0, 1, 1), 3, 3, 1));
    check_every_method(with_dense_rows(random_graph(200, 0, 1, 1), 200));
}

TEST(a_given_order_keeps_its_fill)
{
    struct graph star = with_dense_rows(random_graph(3, 0, 1, 1), 1);
    struct elimination result;
    assert_ok(elimination_from_order(&star, (int32_t[]){3, 0, 2, 1}, &result));
    assert_memory_equal(result.count, ((int32_t[]){2, 3, 2, 1}), 4 * sizeof(int32_t));
    assert_symbolic_factor(&star, &result);
    elimination_free(&result);
    graph_free(&star);
}

TEST(a_path_of_a_million_vertices)
{
    struct graph path = grid_graph(1000000, 1, 1);
    assert_int_equal(summarize(&path, ORDERING_NATURAL).entries, 2 * path.n - 1);
    assert_int_equal(summarize(&path, ORDERING_AUTO).entries, 2 * path.n - 1);
    graph_free(&path);
}

TEST(an_arrow_fills_beyond_32_bits_unless_reordered)
{
    const int32_t n = 66000;
    struct graph arrow = with_dense_rows(random_graph(n - 1, 0, 1, 1), 1);
    const struct elimination natural = summarize(&arrow, ORDERING_NATURAL);
    assert_int_equal(natural.entries, triangle_size(n));
    assert_true(natural.flops == (double)triangle_size(n) * (2 * n + 1) / 3);
    for (int m = 0; m < METHOD_COUNT; m++)
        assert_int_equal(summarize(&arrow, METHODS[m]).entries, 2 * n - 1);
    graph_free(&arrow);
}

TEST(a_forest_of_many_components)
{
    struct graph forest = random_graph(60000, 20000, 1, 1);
    for (int m = 0; m < METHOD_COUNT; m++)
        assert_at_most(summarize(&forest, METHODS[m]).entries, 1.05 * (forest.n + 20000));
    graph_free(&forest);
}

TEST(dense_rows_come_last_and_add_only_themselves)
{
    const int32_t rows = 3;
    for (int32_t length = 500; length <= 5000; length *= 10) {
        struct graph band = grid_graph(4, length, 1);
        struct graph bordered = with_dense_rows(grid_graph(4, length, 1), rows);
        for (int m = 0; m < METHOD_COUNT; m++) {
            struct elimination result;
            assert_ok(order_graph(&bordered, METHODS[m], 2, &result));
            for (int32_t k = band.n; k < bordered.n; k++)
                assert_in_range(result.order[k], 0, rows - 1);
            assert_int_equal(result.entries, summarize(&band, METHODS[m]).entries + rows * band.n +
                                                 triangle_size(rows));
            elimination_free(&result);
        }
        graph_free(&band);
        graph_free(&bordered);
    }
}

TEST(the_unknowns_of_a_node_are_merged)
{
    struct graph graph = with_unknowns(grid_graph(5, 6, 7), 3, 3, 1);
    struct compression compression;
    assert_ok(compress_graph(&graph, &compression));
    assert_int_equal(compression.quotient.graph.n, 5 * 6 * 7);
    assert_int_equal(adjacency_size(&compression.quotient.graph),
                     2 * (4 * 6 * 7 + 5 * 5 * 7 + 5 * 6 * 6));
    compression_free(&compression);
    graph_free(&graph);
}

/* Pairs about half of the vertices with a neighbour. */
static int32_t *random_partners(const struct graph *graph, uint64_t seed)
{
    int32_t *partner = allocate(graph->n, sizeof(int32_t));
    for (int32_t v = 0; v < graph->n; v++)
        partner[v] = -1;
    for (int32_t v = 0; v < graph->n; v++) {
        if (partner[v] >= 0 || degree_of(graph, v) == 0 || random_below(&seed, 3) == 0)
            continue;
        const int32_t u =
            graph->adjacent[graph->start[v] + random_below(&seed, degree_of(graph, v))];
        if (partner[u] < 0) {
            partner[u] = v;
            partner[v] = u;
        }
    }
    return partner;
}

static void mark_neighbours(const struct graph *graph, const int32_t *partner, int32_t v,
                            bool *marked)
{
    for (int64_t p = graph->start[v]; p < graph->start[v + 1]; p++) {
        const int32_t u = graph->adjacent[p];
        marked[u] = marked[partner[u] < 0 ? u : partner[u]] = true;
    }
}

/* The graph in which both members of a pair have the neighbours of either. */
static struct graph with_shared_neighbours(const struct graph *graph, const int32_t *partner)
{
    const struct graph shared = {graph->n, allocate_zeroed(graph->n + 1, sizeof(int64_t)),
                                 allocate(4 * adjacency_size(graph), sizeof(int32_t))};
    bool *marked = allocate_zeroed(graph->n, sizeof(bool));
    int64_t size = 0;
    for (int32_t v = 0; v < graph->n; v++) {
        mark_neighbours(graph, partner, v, marked);
        mark_neighbours(graph, partner, partner[v] < 0 ? v : partner[v], marked);
        for (int32_t u = 0; u < graph->n; u++) {
            if (marked[u] && u != v)
                shared.adjacent[size++] = u;
            marked[u] = false;
        }
        shared.start[v + 1] = size;
    }
    free(marked);
    return shared;
}

/* Consumes the graph. */
static void check_pairs(struct graph graph, uint64_t seed)
{
    int32_t *partner = random_partners(&graph, seed);
    struct graph shared = with_shared_neighbours(&graph, partner);
    for (int m = 0; m <= METHOD_COUNT; m++) {
        const enum ordering method = m < METHOD_COUNT ? METHODS[m] : ORDERING_NATURAL;
        struct elimination result;
        assert_ok(order_graph_in_pairs(&graph, partner, method, 2, &result));
        assert_true((method == ORDERING_AUTO) != (result.ordering == method));
        assert_symbolic_factor(&shared, &result);
        assert_postorder(graph.n, result.parent);
        for (int32_t k = 0; k < graph.n; k++) {
            if (partner[result.order[k]] < 0)
                continue;
            assert_int_equal(result.parent[k], k + 1);
            assert_int_equal(result.order[k + 1], partner[result.order[k]]);
            assert_int_equal(result.count[k + 1], result.count[k] - 1);
            k++;
        }
        elimination_free(&result);
    }
    free(partner);
    graph_free(&shared);
    graph_free(&graph);
}

TEST(pairs_stay_together)
{
    check_pairs((struct graph){0}, 1);
    for (uint64_t seed = 1; seed <= 20; seed++) {
        const int32_t n = 30 * (int32_t)seed;
        check_pairs(grid_graph(2, 1, 1), seed);
        check_pairs(with_dense_rows(random_graph(n, 2 * n, 2, seed), (int32_t)(seed % 3)), seed);
    }
    check_pairs(grid_graph(12, 12, 12), 1);
}

static void fail_each_allocation(int32_t side, enum ordering method)
{
    struct graph graph = with_dense_rows(grid_graph(side, side, 1), 2);
    int32_t *partner = random_partners(&graph, 1);
    bool failed = true;
    for (int64_t k = 0; failed; k++) {
        struct elimination result;
        fail_allocation(k);
        const spica_status status = order_graph_in_pairs(&graph, partner, method, 1, &result);
        failed = allocation_failed();
        fail_allocation(-1);
        assert_status(status, failed ? SPICA_ERROR_MEMORY : SPICA_OK);
        assert_true(failed == (result.order == NULL));
        elimination_free(&result);
    }
    free(partner);
    graph_free(&graph);
}

TEST(ordering_in_pairs_survives_any_failed_allocation)
{
    fail_each_allocation(30, ORDERING_AMD);
    fail_each_allocation(45, ORDERING_MULTILEVEL);
}

TEST(auto_dissects_only_where_it_pays)
{
    struct graph solid = with_unknowns(grid_graph(20, 20, 20), 3, 3, 1);
    const struct elimination chosen = summarize(&solid, ORDERING_AUTO);
    assert_int_equal(chosen.ordering, ORDERING_SCOTCH);
    assert_at_most(chosen.flops, 0.7 * summarize(&solid, ORDERING_AMD).flops);
    graph_free(&solid);

    struct graph sheet = grid_graph(400, 400, 1);
    const struct elimination levelled = summarize(&sheet, ORDERING_AUTO);
    assert_int_equal(levelled.ordering, ORDERING_LEVELS);
    assert_at_most(levelled.flops, 0.7 * summarize(&sheet, ORDERING_AMD).flops);
    graph_free(&sheet);

    struct graph plate = grid_graph(150, 150, 1);
    assert_int_equal(summarize(&plate, ORDERING_AUTO).ordering, ORDERING_AMD);
    graph_free(&plate);
}

TEST(multilevel_separators_are_as_good_as_scotchs)
{
    struct graph graphs[] = {grid_graph(150, 150, 1), grid_graph(24, 24, 24),
                             with_unknowns(grid_graph(60, 20, 8), 3, 3, 1),
                             random_graph(3000, 5000, 1, 1)};
    for (int g = 0; g < 4; g++) {
        assert_at_most(summarize(&graphs[g], ORDERING_MULTILEVEL).flops,
                       1.15 * summarize(&graphs[g], ORDERING_SCOTCH).flops);
        graph_free(&graphs[g]);
    }
}

TEST(unavailable_methods_are_refused)
{
    const struct graph empty = {0};
    struct elimination result;
    assert_status(order_graph(&empty, ORDERING_GIVEN, 1, &result), SPICA_ERROR_ARGUMENT);
    if (!SPICA_HAVE_METIS) {
        assert_status(order_graph(&empty, ORDERING_METIS, 1, &result), SPICA_ERROR_ARGUMENT);
        assert_message_has("METIS");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_graphs_match_a_naive_factorization),
        cmocka_unit_test(graphs_cut_into_pieces_match_a_naive_factorization),
        cmocka_unit_test(trivial_graphs),
        cmocka_unit_test(a_given_order_keeps_its_fill),
        cmocka_unit_test(a_path_of_a_million_vertices),
        cmocka_unit_test(an_arrow_fills_beyond_32_bits_unless_reordered),
        cmocka_unit_test(a_forest_of_many_components),
        cmocka_unit_test(dense_rows_come_last_and_add_only_themselves),
        cmocka_unit_test(the_unknowns_of_a_node_are_merged),
        cmocka_unit_test(pairs_stay_together),
        cmocka_unit_test(ordering_in_pairs_survives_any_failed_allocation),
        cmocka_unit_test(auto_dissects_only_where_it_pays),
        cmocka_unit_test(multilevel_separators_are_as_good_as_scotchs),
        cmocka_unit_test(unavailable_methods_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
