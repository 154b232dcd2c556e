/* Trees and traces for the terminal. */
#ifndef HENCE_RENDER_TEXT_H
#define HENCE_RENDER_TEXT_H

#include "checker/render/view.h"

/* Natural-deduction bars. False, with nothing written, if they do not fit the width. */
bool text_bars(Printer *printer, const RenderOptions *options, const View *view, Buffer *out);
/* One judgement a line, conclusions first. Its size is linear in the view's, unless the format is
 * RENDER_OUTLINE, which elides nothing. */
void text_outline(Printer *printer, const RenderOptions *options, const View *view, Buffer *out);

size_t text_columns(const RenderOptions *options);
/* The rule's name with any mark, or what is special about a leaf; nothing for a plain condition. */
void text_label(const Derivation *derivation, Buffer *out);
/* Writes the text in the colour that the derivation's label has, if colour is on. */
void text_paint(const RenderOptions *options, const Derivation *derivation, const char *text,
                Buffer *out);
void text_step_rules(const RenderOptions *options, const StepRules *rules, Buffer *out);
void text_state(Printer *printer, const RenderBinding *state, size_t count, Buffer *out);

/* As the file writes them. */
void text_rule(const RenderOptions *options, const Rule *rule, Buffer *out);
void text_judgement_heading(const Judgement *judgement, Buffer *out);
void text_judgement(const RenderOptions *options, const Judgement *judgement, Buffer *out);
const char *production_text(Arena *arena, const Production *production);
const char *roots_text(Arena *arena, const Sort *sort);

#endif
