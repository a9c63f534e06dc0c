/* Singular and stiff matrices from applications, whose inertia is known by construction. */
#ifndef SPICA_TESTS_SUPPORT_APPLICATIONS_H
#define SPICA_TESTS_SUPPORT_APPLICATIONS_H

#include "tests/support/problems.h"

struct known {
    const char *name;
    struct sparse a;
    int inertia[3];
};

/* The Laplacian of `parts` separate grids, with weights from 2^-spread to 2^spread. */
struct known neumann_grids(int32_t parts, int32_t width, int32_t height, int spread);

/* A lattice of bars, `length` by 2 by 2 joints, with no support. */
struct known floating_truss(int32_t length);

/* J^T J of a robot's path in the plane, with loop closures and no anchor. */
struct known pose_graph(int32_t poses);

/* J^T J of cameras that see points, with no damping. */
struct known bundle_adjustment(int32_t cameras, int32_t points);

/* A grid that is held on one edge, in which a spring ties each variable 7 k to the next. */
struct known stiff_ties(int32_t side, int32_t ties, double stiffness);

/* I + weight D^T D, with D the second differences. */
struct known smoother(int32_t n, double weight);

/* Flow between the cells of a closed box, whose pressure has no level. */
struct known enclosed_flow(int32_t side, double viscosity);

/* The optimality conditions of a transport problem, in which one constraint is redundant. */
struct known transport(int32_t sources, int32_t sinks, int spread);

/* The optimality conditions [H C^T; C 0] for a diagonal H of `curvature` times 2^-spread to
 * 2^spread. The last `redundant` of the constraints are each a combination of three others. */
struct known redundant_constraints(int32_t variables, int32_t constraints, int32_t redundant,
                                   double curvature, int spread);

/* The same constraints, with an H whose diagonal is zero: it joins in pairs, by about `curvature`,
 * the variables that the constraints leave free. With `is_partly_linear`, H is instead diagonal,
 * and zero in every other free variable and in all the rest. */
struct known weakly_curved(int32_t variables, int32_t constraints, int32_t redundant,
                           double curvature, bool is_partly_linear);

/* [0 B^T; B 0], where B has `links` rows of (1, middle, 1) and two more columns. */
struct known chain(int32_t links, double middle);

/* A grid whose first `hubs` variables bear many more constraints than they can, each on `degree`
 * neighbours. The constraints come last, and have stored zeros on the diagonal. */
struct known leaves_on_hubs(int32_t side, int32_t hubs, int32_t leaves, int32_t degree);

/* A = diag(s) A diag(s). */
void scale_symmetrically(struct sparse *a, const double *s);

#endif
