#pragma once

#define PANTO_VERSION "0.3.1"
