/* The entries of the project registry. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"
#include "learn/projects/project-registry.h"

/* A new registry that holds them all. */
ProjectRegistry *stored_projects_load(Hoard *hoard);

/* An entry without landmarks is removed. */
void stored_projects_put(Hoard *hoard, const ProjectEntry *entry);
