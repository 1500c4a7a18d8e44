/* A C++ plug-in that lets std::bad_alloc escape has run out of memory, and has not crashed. */
#ifndef HARNESS_BASE_UNCAUGHT_H
#define HARNESS_BASE_UNCAUGHT_H

/* `handler` must end the process. */
void on_uncaught_bad_alloc(void (*handler)(void));

#endif
