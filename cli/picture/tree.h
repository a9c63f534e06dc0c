/* Draws the assembly tree in SVG. The pruning line separates the subtrees that each run as one
 * task, drawn as wedges, from the tiled nodes above them, drawn as discs. */
#ifndef SPICA_CLI_PICTURE_TREE_H
#define SPICA_CLI_PICTURE_TREE_H

#include "cli/picture/layout.h"

/* Draws the tree in the layout's box. The wedges' labels take one more line of text under the
 * box. */
void draw_tree(struct output *out, const struct tree *tree, const struct plan *plan,
               const struct tree_layout *layout);

/* Draws the key to the symbols on a line of text that starts at (x, y). */
void draw_tree_legend(struct output *out, const struct plan *plan, int x, int y);

#endif
