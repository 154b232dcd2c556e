/* Growing text. */
#ifndef HENCE_BASE_BUFFER_H
#define HENCE_BASE_BUFFER_H

#include <stdarg.h>
#include <stddef.h>

/* Empty when zeroed. */
typedef struct Buffer {
  char *data;
  size_t length, capacity;
} Buffer;

void buffer_append(Buffer *buffer, const char *text, size_t length);
void buffer_puts(Buffer *buffer, const char *text);
void buffer_putc(Buffer *buffer, char c);
void buffer_repeat(Buffer *buffer, const char *text, size_t times);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
/* Never NULL; valid until the buffer changes. */
const char *buffer_text(const Buffer *buffer);
void buffer_truncate(Buffer *buffer, size_t length);
void buffer_free(Buffer *buffer);

#endif
