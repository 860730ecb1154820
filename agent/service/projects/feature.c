#include "service/feature.h"

const Feature projects_feature = {0};
