# The bindings only load beside GNU Radio's if both use the same pybind11, so take the
# system's and not one that pip put in the build environment.
find_package(pybind11 REQUIRED CONFIG NO_CMAKE_PATH)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sodium REQUIRED IMPORTED_TARGET libsodium)

pybind11_add_module(_native NO_EXTRAS
  bindings/beamformers.cc
  bindings/covariance.cc
  bindings/module.cc
  bindings/secure_modulator.cc
  lib/beamformer.cc
  lib/covariance.cc
  lib/covariance_kernel.cc
  lib/distinct_tags.cc
  lib/kernels.cc
  lib/mailroom.cc
  lib/phase_steps.cc
  lib/polygon.cc
  lib/random_stream.cc
  lib/secure_modulator.cc
  lib/secure_plan.cc
  lib/vector_message.cc
)
target_include_directories(_native PRIVATE lib)
target_link_libraries(_native PRIVATE gnuradio::gnuradio-runtime PkgConfig::sodium)
# The last two let loops with roots and comparisons be vectorised; results do not change.
target_compile_options(_native PRIVATE -O3 -Wall -Wextra -Wno-psabi -fno-math-errno -fno-trapping-math)

if(SKBUILD)
  set(past_pip_isolation -E)
endif()
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET _native POST_BUILD VERBATIM
    COMMAND ${PYTHON_EXECUTABLE} ${past_pip_isolation}
            ${CMAKE_CURRENT_SOURCE_DIR}/bindings/check_import.py
            $<TARGET_FILE_DIR:_native> ${pybind11_VERSION})
endif()

install(TARGETS _native DESTINATION ${python_dir}/gnuradio/arraypattern)
install(DIRECTORY python/ DESTINATION ${python_dir}/gnuradio/arraypattern
        PATTERN __pycache__ EXCLUDE)
