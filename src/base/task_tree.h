/* Work on the nodes of a forest as OpenMP tasks: children before parents, or parents first. */
#ifndef BASE_TASK_TREE_H
#define BASE_TASK_TREE_H

#include <ife/types.h>

enum { NO_PARENT = -1 };

/* Nodes [first, last], which one thread visits in turn: a light subtree, or one node above. */
typedef struct {
    int32_t first, last;
    int32_t parent;      /* task */
    int32_t descendants; /* the tasks just before this one */
} tree_task;

typedef struct {
    int32_t count;
    tree_task *tasks; /* in postorder */
} task_tree;

/* `parent` lists the nodes in postorder, and `load` is the work of each one's whole subtree. A
 * subtree of at most `grain` is one task. False for want of memory. The caller frees the tasks. */
bool task_tree_new(int32_t count, const int32_t *parent, const int64_t *load, int64_t grain,
                   task_tree *tree);

typedef struct {
    int32_t threads; /* at most; `thread` counts them from 0 */
    void *user;
    ife_status (*visit)(void *user, int32_t node, int32_t thread, ife_error *error);
} tree_walk;

/* Both return the failure of the lowest node. On the way up, later nodes may then be left out. */
ife_status task_tree_ascend(const task_tree *tree, tree_walk walk, ife_error *error);
ife_status task_tree_descend(const task_tree *tree, tree_walk walk, ife_error *error);

/* Within a visit: runs independent shares of its work, which idle threads may take. */
void task_tree_share(int32_t count, void (*run)(void *user, int32_t index), void *user);

#endif
