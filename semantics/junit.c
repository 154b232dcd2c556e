#include "semantics/campaign.h"

#include <libxml/xmlwriter.h>
#include <string.h>

#define XML(text) ((const xmlChar *)(text))

static int append(void *context, const char *bytes, int length) {
  buffer_append(context, bytes, (size_t)length);
  return length;
}

/* XML has no way to write a control character, nor bytes that are not UTF-8, as a path may be. */
static const xmlChar *writable(Buffer *scratch, const char *text) {
  bool encoded = xmlCheckUTF8(XML(text));
  buffer_truncate(scratch, 0);
  for (; *text; text++) {
    unsigned char byte = (unsigned char)*text;
    bool bad = (byte < ' ' && byte != '\n' && byte != '\t') || (byte > 127 && !encoded);
    buffer_putc(scratch, bad ? '?' : *text);
  }
  return XML(buffer_text(scratch));
}

static void write_totals(xmlTextWriter *writer, const Check *first, const Check *end) {
  size_t failures = 0;
  double seconds = 0;
  for (const Check *check = first; check < end; check++) {
    failures += !check->passed;
    seconds += check->seconds;
  }
  xmlTextWriterWriteFormatAttribute(writer, XML("tests"), "%td", end - first);
  xmlTextWriterWriteFormatAttribute(writer, XML("failures"), "%zu", failures);
  xmlTextWriterWriteFormatAttribute(writer, XML("time"), "%.3f", seconds);
}

static void write_case(xmlTextWriter *writer, const Check *check, Buffer *scratch) {
  xmlTextWriterStartElement(writer, XML("testcase"));
  xmlTextWriterWriteAttribute(writer, XML("name"), writable(scratch, check->example->name));
  xmlTextWriterWriteAttribute(writer, XML("classname"), writable(scratch, check->label));
  xmlTextWriterWriteAttribute(writer, XML("file"), writable(scratch, check->suite->source->path));
  xmlTextWriterWriteFormatAttribute(writer, XML("line"), "%zu", check->example->line);
  xmlTextWriterWriteFormatAttribute(writer, XML("time"), "%.3f", check->seconds);
  if (!check->passed) {
    xmlTextWriterStartElement(writer, XML("failure"));
    xmlTextWriterWriteAttribute(writer, XML("message"), XML("the result is not as expected"));
    xmlTextWriterWriteString(writer, writable(scratch, check->report));
    xmlTextWriterEndElement(writer);
  }
  xmlTextWriterEndElement(writer);
}

void campaign_junit(const Campaign *campaign, Buffer *out) {
  xmlOutputBuffer *sink = xmlOutputBufferCreateIO(append, NULL, out, NULL);
  xmlTextWriter *writer = sink ? xmlNewTextWriter(sink) : NULL;
  if (!writer)
    memory_exhausted();
  Buffer scratch = {0};
  const Check *check = campaign->checks.items, *end = check;
  for (size_t i = 0; i < campaign->checks.count && end->done; i++)
    end++;
  xmlTextWriterSetIndent(writer, 1);
  xmlTextWriterStartDocument(writer, NULL, "UTF-8", NULL);
  xmlTextWriterStartElement(writer, XML("testsuites"));
  write_totals(writer, check, end);
  while (check < end) {
    const Check *next = check;
    while (next < end && next->suite == check->suite)
      next++;
    xmlTextWriterStartElement(writer, XML("testsuite"));
    xmlTextWriterWriteAttribute(writer, XML("name"),
                                writable(&scratch, check->suite->source->path));
    write_totals(writer, check, next);
    while (check < next)
      write_case(writer, check++, &scratch);
    xmlTextWriterEndElement(writer);
  }
  xmlTextWriterEndDocument(writer);
  xmlFreeTextWriter(writer);
  buffer_free(&scratch);
}
