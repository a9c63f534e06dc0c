/* Composes the page of spica analyse --svg: a heading, three panels with the patterns of A, of A
 * reordered and of L, and the assembly tree below them. */
#include "cli/picture/picture.h"

#include "base/status.h"
#include "cli/picture/pattern.h"
#include "cli/picture/tree.h"
#include "cli/support/signals.h"
#include "lib/analyse/analysis.h"

#include <stdio.h>

/* The page, in pixels. */
enum {
    MARGIN = 24,
    PANEL = 2 * MOST_CELLS,
    WIDTH = 3 * PANEL + 4 * MARGIN,
    PANEL_TOP = 104,
    TREE_TOP = PANEL_TOP + PANEL + 72,
    TREE_HEIGHT = 340,
    HEIGHT = TREE_TOP + TREE_HEIGHT + 64,
};

/* The most characters of the matrix's name that the heading shows. */
enum { LONGEST_NAME = 60 };

/* Everything that needs memory. It is prepared first, so that only writing can fail once the file
 * is open. */
struct picture {
    struct raster given, ordered, factor;
    struct tree_layout layout;
    char ordering[SPICA_TEXT_SIZE];
};

static spica_status prepare(const struct sparse *a, const spica_analysis *analysis,
                            struct picture *picture)
{
    const struct box box = {MARGIN, TREE_TOP, WIDTH - 2 * MARGIN, TREE_HEIGHT};
    TRY(spica_analysis_statistic_text(analysis, "ordering", picture->ordering,
                                      sizeof picture->ordering));
    TRY(raster_of_matrix(a, NULL, &picture->given));
    TRY(raster_of_matrix(a, analysis->pattern.position, &picture->ordered));
    TRY(raster_of_factor(&analysis->tree, a->n, &picture->factor));
    return lay_out_tree(&analysis->plan, box, &picture->layout);
}

static void begin_page(struct output *out, const char *name, const spica_analysis *analysis)
{
    output_print(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
        "font-family='sans-serif' font-size='14' fill='#1f2933'>\n",
        WIDTH, HEIGHT, WIDTH, HEIGHT);
    output_print(out, "<style>.note{font-size:12px;fill:#52606d}.small{font-size:11px}"
                      ".halo{stroke:#fff;stroke-width:3px;paint-order:stroke}"
                      ".frame{fill:none;stroke:#cbd2d9}</style>\n"
                      "<rect width='100%%' height='100%%' fill='#fff'/>\n");
    output_print(out, "<text id='name' x='%d' y='36' font-size='20' font-weight='bold'>", MARGIN);
    svg_escaped(out, name, LONGEST_NAME);
    output_print(
        out,
        "</text>\n<text x='%d' y='60'>%s; %s in L and %.3g flops, before amalgamation</text>\n",
        MARGIN, counted(analysis->pattern.n, "unknown", "unknowns").text,
        counted(analysis->factor_entries, "entry", "entries").text, analysis->flops);
}

static void draw_heading(struct output *out, struct box box, const char *title, const char *remark)
{
    output_print(out,
                 "<text x='%d' y='%d'><tspan font-weight='bold'>%s</tspan>"
                 "<tspan class='note' dx='10'>%s</tspan></text>\n",
                 box.x, box.y - 9, title, remark);
}

/* The box of pattern panel 0, 1 or 2, from the left. */
static struct box panel(int place)
{
    return (struct box){MARGIN + place * (PANEL + MARGIN), PANEL_TOP, PANEL, PANEL};
}

static void draw_patterns(struct output *out, const struct picture *picture)
{
    draw_heading(
        out, panel(0), "A",
        counted(picture->given.entries, "entry in a triangle", "entries in a triangle").text);
    draw_pattern(out, "given", &picture->given, true, panel(0));
    draw_heading(out, panel(1), "A, reordered", picture->ordering);
    draw_pattern(out, "ordered", &picture->ordered, true, panel(1));
    draw_heading(out, panel(2), "L",
                 counted(picture->factor.entries, "entry stored", "entries stored").text);
    draw_pattern(out, "factor", &picture->factor, false, panel(2));
    draw_pattern_legend(out, &picture->factor, MARGIN, PANEL_TOP + PANEL + 22);
}

static void draw_plan(struct output *out, const spica_analysis *analysis,
                      const struct tree_layout *layout)
{
    const struct plan *plan = &analysis->plan;
    char remark[4 * sizeof(struct figure)];
    snprintf(remark, sizeof remark, "%s, cut for %s, with tiles of up to %s",
             counted(analysis->tree.nodes, "node", "nodes").text,
             counted((int64_t)analysis->workers * plan->ranks, "CPU worker", "CPU workers").text,
             counted(plan->tile, "column", "columns").text);
    draw_heading(out, layout->box, "Assembly tree", remark);
    draw_tree(out, &analysis->tree, plan, layout);
    draw_tree_legend(out, plan, MARGIN, HEIGHT - MARGIN);
}

static spica_status write_page(const char *path, const char *name, const spica_analysis *analysis,
                               const struct picture *picture)
{
    struct output *out = guarded_output();
    TRY(output_open(path, out));
    begin_page(out, name, analysis);
    draw_patterns(out, picture);
    draw_plan(out, analysis, &picture->layout);
    output_print(out, "</svg>\n");
    return output_close(out);
}

spica_status save_picture(const char *path, const char *name, const struct sparse *a,
                          const spica_analysis *analysis)
{
    struct picture picture = {0};
    spica_status status = prepare(a, analysis, &picture);
    if (status >= 0)
        status = write_page(path, name, analysis, &picture);
    raster_free(&picture.given);
    raster_free(&picture.ordered);
    raster_free(&picture.factor);
    tree_layout_free(&picture.layout);
    return status;
}
