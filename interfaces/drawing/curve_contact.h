/* Finding where the true curves of a figure cross or touch. */
#ifndef DRAWING_CURVE_CONTACT_H
#define DRAWING_CURVE_CONTACT_H

#include "outline/figure.h"
#include "outline/self_contact.h"

/* The figure has bends. Returns IFE_BAD_INPUT, with only the place filled in and the message left
 * to the caller, if so many curves run so near each other that the search would take too long. */
ife_status curve_contact_find(const figure *f, contact *result);

#endif
