/* Finds and changes the elements of flat XML such as iXML. Recorders often write it malformed and
 * read it by fixed patterns, so this works on the text and leaves every other byte as it is. */
#ifndef AUDIOFILE_XML_H
#define AUDIOFILE_XML_H

#include "audiofile/chunks/form.h"

typedef struct xml_element {
    size_t start, content, content_end, end; /* offsets in the text */
} xml_element;

/* Finds the first element of this name that starts at or after from. */
bool xml_find(view text, size_t from, const char *name, xml_element *found);

static inline view xml_content(view text, const xml_element *element)
{
    return (view){text.data + element->content, element->content_end - element->content};
}

/* False, and value is left alone, unless such an element holds a whole number. */
bool xml_number(view text, const char *name, uint64_t *value);

/* Appends an element's content without its escapes and the space around it. */
void xml_append_text(buffer *out, view text, const char *name);

/* Replaces the content of the first such element. False if there is none, or it is <NAME />. */
bool xml_set(buffer *text, const char *name, view content);
bool xml_set_number(buffer *text, const char *name, uint64_t value);

/* The value of an attribute in an opening tag, which is empty if there is none to get or set. */
view xml_attribute(view tag, const char *name);
void xml_set_attribute(buffer *tag, const char *name, view value);

#endif
