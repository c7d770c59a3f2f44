sl_layer(sl_toolchain FOLDERS catalog catalog/outside code build amalgam amalgam/source
         USES sl_system sl_kernels)
sl_data_folder(adapters "${CMAKE_CURRENT_SOURCE_DIR}/adapters")

# The objects that the linked modules are made of, which give those kernels' code hashes.
add_library(sl_linked_objects STATIC $<TARGET_OBJECTS:sl_kernel_objects>)
sl_helper(sl_linked_objects linked)
set_target_properties(sl_linked_objects PROPERTIES
                      ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${SL_HELPER_DIR}")

# Adapters are compiled when outside code arrives. This only puts them before the warnings.
file(GLOB adapters CONFIGURE_DEPENDS adapters/*.c)
add_library(sl_adapters OBJECT ${adapters})
target_include_directories(sl_adapters PRIVATE "${SL_KERNEL_DIR}")
target_compile_definitions(sl_adapters PRIVATE SL_NAME="example" SL_FUNCTION=example_memmem
                           SL_NEW=example_new SL_FREE=example_free SL_FIND=example_find)

# Likewise the peers' code that needs no peer's header.
add_library(sl_peer_adapters OBJECT peers/faster.c peers/memchr.c)
target_include_directories(sl_peer_adapters PRIVATE "${SL_KERNEL_DIR}")
target_compile_definitions(sl_peer_adapters PRIVATE PEER_VERSION="example")
