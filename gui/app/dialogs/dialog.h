/* What all of Hoarder's dialogs share: modal, closed by Escape, and no wider than their parent. */
#pragma once

#include <adwaita.h>

void dialog_present(gpointer dialog, GtkWindow *parent);
