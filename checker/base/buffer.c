#include "checker/base/buffer.h"

#include "checker/base/memory.h"

#include <stdio.h>
#include <string.h>

static char *extend(Buffer *buffer, size_t length) {
  size_t needed = buffer->length + length + 1;
  if (!buffer->data || needed > buffer->capacity)
    buffer->data = memory_grow(buffer->data, &buffer->capacity, needed, 1);
  char *room = buffer->data + buffer->length;
  buffer->length += length;
  room[length] = '\0';
  return room;
}

void buffer_append(Buffer *buffer, const char *text, size_t length) {
  char *room = extend(buffer, length);
  if (length)
    memcpy(room, text, length);
}

void buffer_puts(Buffer *buffer, const char *text) {
  buffer_append(buffer, text, strlen(text));
}

void buffer_putc(Buffer *buffer, char c) {
  *extend(buffer, 1) = c;
}

void buffer_repeat(Buffer *buffer, const char *text, size_t times) {
  size_t length = strlen(text);
  while (times--)
    buffer_append(buffer, text, length);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length > 0)
    (void)vsnprintf(extend(buffer, (size_t)length), (size_t)length + 1, format, arguments);
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  buffer_vprintf(buffer, format, arguments);
  va_end(arguments);
}

const char *buffer_text(const Buffer *buffer) {
  return buffer->data ? buffer->data : "";
}

void buffer_truncate(Buffer *buffer, size_t length) {
  if (length < buffer->length) {
    buffer->length = length;
    buffer->data[length] = '\0';
  }
}

void buffer_free(Buffer *buffer) {
  memory_free(buffer->data);
  *buffer = (Buffer){0};
}
