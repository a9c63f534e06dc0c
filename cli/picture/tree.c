/* Draws the assembly tree in SVG: a wedge for each subtree task, a disc for each tiled node, with
 * an area that grows with its flops, and the pruning line between the two kinds. layout.h defines
 * units, spots and marks. */
#include "cli/picture/tree.h"

#include "base/numbers.h"

#include <math.h>

#define DISC "fill='#19528f' stroke='#fff' stroke-width='.6'"
#define WEDGE "fill='#f2b45c' stroke='#b9771a' stroke-width='.6' stroke-linejoin='round'"
#define LINE "fill='none' stroke='#c4262e' stroke-width='1.5'"

/* In pixels: the least width of a strip, and the room that each kind of label needs. */
enum { LEAST_STRIP = 3, ROOM_FOR_SHARE = 40, ROOM_FOR_NODES = 130, ROOM_FOR_FRONT = 170 };
enum { LABEL_HEIGHT = 14 };
static const double LEAST_RADIUS = 2.2, LARGEST_RADIUS = 12;

/* The least percentage of the flops that a label would not round to zero. */
static const double LEAST_SHARE = 0.005;

/* A vertical strip of the drawing that holds one leaf, or several narrow neighbours. Its subtrees
 * are drawn as one wedge. */
struct strip {
    double left, right;
    double line;  /* the y of the pruning line */
    double apex;  /* the y of its highest subtree; infinite if it has none */
    double flops; /* in its subtrees, as are `nodes` */
    int32_t nodes;
};

/* Gathers leaves from unit *next on, until they are wide enough to see. False if none is left. */
static bool next_strip(const struct plan *plan, const struct tree_layout *layout, int32_t *next,
                       struct strip *strip)
{
    *strip = (struct strip){.left = INFINITY, .apex = INFINITY};
    const double gap = fmin(fmax(layout->step / 2, 3), 12);
    for (; *next < plan->units && strip->right - strip->left < LEAST_STRIP; ++*next) {
        const struct unit *unit = &plan->unit[*next];
        const struct spot *spot = &layout->spot[*next];
        if (unit->first_child >= 0)
            continue;
        strip->left = fmin(strip->left, spot->left);
        strip->right = spot->right;
        if (unit->pruned) {
            strip->apex = fmin(strip->apex, spot->y);
            strip->flops += unit->flops;
            strip->nodes += range_size(unit->nodes);
        }
        strip->line = strip->nodes ? strip->apex - gap : fmax(strip->line, spot->y + gap);
    }
    return strip->right >= strip->left;
}

/* Writes the SVG path data of the pruning line, from left to right. */
static void trace_pruning_line(struct output *out, const struct plan *plan,
                               const struct tree_layout *layout)
{
    struct strip strip;
    for (int32_t next = 0, s = 0; next_strip(plan, layout, &next, &strip); s++)
        output_print(out, "%c%.1f %.1fH%.1f", s ? 'L' : 'M', strip.left, strip.line, strip.right);
}

static void draw_wedges(struct output *out, const struct plan *plan,
                        const struct tree_layout *layout)
{
    const int base = layout->box.y + layout->box.height;
    struct strip strip;
    output_print(out, "<path fill='#fdf5e8' d='");
    trace_pruning_line(out, plan, layout);
    output_print(out, "V%dH%dz'/>\n<g id='subtrees' " WEDGE ">\n", base, layout->box.x);
    for (int32_t next = 0; next_strip(plan, layout, &next, &strip);) {
        const double inset = fmin(2, (strip.right - strip.left) / 8);
        if (strip.nodes > 0)
            output_print(out, "<path d='M%.1f %.1fL%.1f %dH%.1fz'/>\n",
                         (strip.left + strip.right) / 2, strip.apex, strip.left + inset, base,
                         strip.right - inset);
    }
    output_print(out, "</g>\n");
}

static void label_wedges(struct output *out, const struct plan *plan,
                         const struct tree_layout *layout)
{
    const int base = layout->box.y + layout->box.height;
    struct strip strip;
    output_print(out, "<g class='small' text-anchor='middle'>\n");
    for (int32_t next = 0; next_strip(plan, layout, &next, &strip);) {
        const double width = strip.right - strip.left, x = strip.left + width / 2;
        const double share = 100 * strip.flops / plan->flops;
        if (share >= LEAST_SHARE && width >= ROOM_FOR_SHARE)
            output_print(out, "<text x='%.1f' y='%d'>%.*f%%</text>\n", x, base + LABEL_HEIGHT,
                         share < 1 ? 2 : 1, share);
        if (strip.nodes > 0 && width >= ROOM_FOR_NODES)
            output_print(out, "<text x='%.1f' y='%d'>%s</text>\n", x, base - 6,
                         counted(strip.nodes, "node", "nodes").text);
    }
    output_print(out, "</g>\n");
}

static void draw_edges(struct output *out, const struct plan *plan,
                       const struct tree_layout *layout)
{
    output_print(out, "<path id='edges' fill='none' stroke='#7b8794' stroke-width='.8' d='");
    for (int32_t m = 0; m < layout->marks; m++) {
        const int32_t u = layout->mark[m].unit;
        if (u < 0 || plan->unit[u].parent < 0)
            continue;
        const struct spot *from = &layout->spot[u];
        const struct spot *to = &layout->spot[mark_of(layout, plan->unit[u].parent)->unit];
        output_print(out, "M%.1f %.1fL%.1f %.1f", from->x, from->y, to->x, to->y);
    }
    output_print(out, "'/>\n");
}

/* Discs shrink with the distance between levels, so that those of a chain stay apart. */
static double largest_radius(const struct tree_layout *layout)
{
    return fmin(LARGEST_RADIUS, fmax(2 * LEAST_RADIUS, 0.6 * layout->step));
}

static double radius_of(const struct tree_layout *layout, double flops, double most_flops)
{
    return fmax(LEAST_RADIUS, largest_radius(layout) * sqrt(flops / most_flops));
}

static void draw_discs(struct output *out, const struct tree_layout *layout, double most_flops)
{
    output_print(out, "<g id='nodes' " DISC ">\n");
    for (int32_t m = 0; m < layout->marks; m++) {
        const struct mark *mark = &layout->mark[m];
        if (mark->flops > 0)
            output_print(out, "<circle cx='%.1f' cy='%.1f' r='%.1f'/>\n",
                         layout->spot[mark->unit].x, layout->spot[mark->unit].y,
                         radius_of(layout, mark->flops, most_flops));
    }
    output_print(out, "</g>\n");
}

/* Labels the nodes that have room with the rows and columns of their fronts, preferably on the side
 * away from the parent. */
static void label_discs(struct output *out, const struct tree *tree, const struct plan *plan,
                        const struct tree_layout *layout, double most_flops)
{
    output_print(out, "<g class='small halo'>\n");
    for (int32_t u = 0; u < plan->units; u++) {
        const struct unit *unit = &plan->unit[u];
        const struct spot *spot = &layout->spot[u];
        if (unit->pruned || spot->right - spot->left < ROOM_FOR_FRONT ||
            (unit->parent >= 0 && layout->step < LABEL_HEIGHT))
            continue;
        const bool outward = unit->parent >= 0 && layout->spot[unit->parent].x > spot->x;
        const bool left = spot->right - spot->x < ROOM_FOR_FRONT / 2.0 ||
                          (outward && spot->x - spot->left >= ROOM_FOR_FRONT / 2.0);
        const double offset = radius_of(layout, unit->flops, most_flops) + 4;
        const struct node *node = &tree->node[unit->first_root];
        output_print(out, "<text x='%.1f' y='%.1f'%s>%d &#xd7; %d</text>\n",
                     spot->x + (left ? -offset : offset), spot->y - 2,
                     left ? " text-anchor='end'" : "", node->rows, node->columns);
    }
    output_print(out, "</g>\n");
}

void draw_tree(struct output *out, const struct tree *tree, const struct plan *plan,
               const struct tree_layout *layout)
{
    if (plan->units == 0)
        return;
    double most_flops = 0;
    for (int32_t m = 0; m < layout->marks; m++)
        most_flops = fmax(most_flops, layout->mark[m].flops);
    draw_wedges(out, plan, layout);
    draw_edges(out, plan, layout);
    output_print(out, "<path id='pruning-line' " LINE " d='");
    trace_pruning_line(out, plan, layout);
    output_print(out, "'/>\n");
    draw_discs(out, layout, most_flops);
    label_wedges(out, plan, layout);
    label_discs(out, tree, plan, layout, most_flops);
}

void draw_tree_legend(struct output *out, const struct plan *plan, int x, int y)
{
    double below = 0;
    for (int32_t u = 0; u < plan->units; u++)
        below += plan->unit[u].pruned ? plan->unit[u].flops : 0;
    const double share = plan->units ? 100 * below / plan->flops : 0;
    output_print(out, "<g class='note' transform='translate(%d %d)'>\n", x, y);
    output_print(out,
                 "<circle cx='7' cy='-4' r='6' " DISC "/><text x='20'>%s (rows &#xd7; columns), "
                 "larger for more flops</text>\n",
                 counted(plan->units - plan->subtrees, "tiled node", "tiled nodes").text);
    output_print(out, "<path d='M470 -4h24' " LINE "/><text x='500'>pruning line</text>\n");
    output_print(out,
                 "<path d='M637 -11l-7 13h14z' " WEDGE
                 "/><text x='650'>%s with %.1f%% of the flops, "
                 "wider for more</text>\n</g>\n",
                 counted(plan->subtrees, "subtree task", "subtree tasks").text, share);
}
