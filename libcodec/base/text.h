/* Checks on text that do not depend on the locale. */
#ifndef RFA_TEXT_H
#define RFA_TEXT_H

/* RFC 3629: shortest forms only, no surrogates, nothing above U+10FFFF. */
int rfa_is_utf8(const char *text);

/* name is ASCII in upper case, and text may have it in either. */
int rfa_starts_with_name(const char *text, const char *name);
int rfa_is_name(const char *text, const char *name);

#endif
