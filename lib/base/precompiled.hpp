#pragma once

// What nearly every file includes. The builds and the linter precompile it.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/format.hpp"
#include "base/time.hpp"
