/* The conformance suite for elements. */
#ifndef VERIFY_VERIFY_ELEMENT_H
#define VERIFY_VERIFY_ELEMENT_H

#include <ife/element.h>
#include <ife/ife.h>

/* Adds findings from small problems with known solutions. The element is the context's. */
ife_status verify_element(const ife_context *context, const ife_element *element,
                          ife_report *report, ife_error *error);

#endif
