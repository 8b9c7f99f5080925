/* A package in plain C, from before `TactusComponentType` had its last members. Macros break it. */
#include <stddef.h>
#include <stdlib.h>

#include <tactus/abi.h>

#ifndef ABI_VERSION
#define ABI_VERSION TACTUS_ABI_VERSION
#endif
#ifndef SYMBOL
#define SYMBOL tactus_package
#endif

void defined_nowhere(void);

static void* create(const TactusComponentType* type, const TactusHost* host, TactusNode* node) {
  (void)type;
  host->add_action(node, "wave", "Does nothing");
#ifdef UNDEFINED
  defined_nowhere();
#endif
  return malloc(1);
}

static uint32_t process(void* instance) { return instance != NULL; }

static uint32_t must_not_be_called(void* instance) {
  (void)instance;
  abort();
}

static const TactusComponentType* component(uint32_t index) {
  static const TactusComponentType type = {.size = offsetof(TactusComponentType, stop),
                                           .name = "idle",
                                           .create = create,
                                           .destroy = free,
                                           .process = process,
                                           .stop = must_not_be_called};
  return index == 0 ? &type : NULL;
}

__attribute__((visibility("default")))
const TactusPackage SYMBOL = {.abi_version = ABI_VERSION,
                              .size = offsetof(TactusPackage, type),
                              .name = "plain",
                              .component = component};
