/* libsapq: suffix-array queries, prefix queries, and the reductions between them.
 *
 * Positions count from 0 and ranges are half-open. The library never prints, exits or keeps global state.
 * Any number of threads may query one built structure. To write a structure, include <sapq/plugin.h>. */
#ifndef SAPQ_SAPQ_H
#define SAPQ_SAPQ_H

#include <sapq/packed.h>
#include <sapq/prefix_queries.h>
#include <sapq/registry.h>
#include <sapq/saved.h>
#include <sapq/sort.h>
#include <sapq/spec.h>
#include <sapq/status.h>
#include <sapq/structure.h>
#include <sapq/suffix_array.h>
#include <sapq/text.h>
#include <sapq/text_queries.h>

#endif
