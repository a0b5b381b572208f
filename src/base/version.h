#pragma once

#define PANTO_VERSION "0.1.0"
