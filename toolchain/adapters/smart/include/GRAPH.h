/* The list of integers that some SMART files use. */
#ifndef SL_SMART_GRAPH_H
#define SL_SMART_GRAPH_H

typedef struct _cell {
    int element;
    struct _cell *next;
} *List;

#endif
