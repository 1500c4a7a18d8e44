#include <cstdlib>
#include <exception>
#include <new>

extern "C" {
#include "base/uncaught.h"
}

namespace {

std::terminate_handler usual_handler;
void (*out_of_memory_handler)();

[[noreturn]] void sort_out_exception() {
    try {
        if (std::current_exception()) std::rethrow_exception(std::current_exception());
    } catch (const std::bad_alloc &) {
        out_of_memory_handler();
    } catch (...) {
        usual_handler();
    }
    usual_handler();
    std::abort();
}

}  // namespace

void on_uncaught_bad_alloc(void (*handler)()) {
    out_of_memory_handler = handler;
    usual_handler = std::set_terminate(sort_out_exception);
}
