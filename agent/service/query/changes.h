/* The unsent changes and the conflicts, as floating D-Bus lists. Any thread, under no lock. */
#pragma once

#include "hoard/index/hoard.h"

GVariant *changes_describe(Hoard *hoard, GError **error);
GVariant *changes_describe_conflicts(Hoard *hoard, GError **error);
