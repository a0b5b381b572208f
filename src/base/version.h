#pragma once

#define PANTO_VERSION "0.2.0"
