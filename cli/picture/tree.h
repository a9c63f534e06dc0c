/* Drawing the assembly tree: discs above the pruning line, and wedges for the subtrees below. */
#ifndef SPICA_CLI_PICTURE_TREE_H
#define SPICA_CLI_PICTURE_TREE_H

#include "cli/picture/layout.h"

/* The wedges' labels take a line of text under the layout's box. */
void draw_tree(struct output *out, const struct tree *tree, const struct plan *plan,
               const struct tree_layout *layout);

/* Explains the symbols on the line at y. */
void draw_tree_legend(struct output *out, const struct plan *plan, int x, int y);

#endif
