/* The project registry in hoard.db. Any thread. */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/projects/project-registry.h"

void project_registry_load(ProjectRegistry *registry, Hoard *hoard);

/* Writes what has changed, if anything. With an `error` to set, it also forces that to the disk. */
gboolean project_registry_save(ProjectRegistry *registry, Hoard *hoard, GError **error);
