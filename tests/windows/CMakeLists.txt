# The tools' own tests and those here, on the .exe files under Wine.
set(RFA_NATIVE_DIR ${PROJECT_BINARY_DIR}/.. CACHE PATH "A build for this machine, to compare with")
# The cases left out need libebur128 or FFmpeg's libraries, which those are built without.
set(reused albums collection guards harm threads trees usage)
list(TRANSFORM reused REPLACE ".+" "../tools/test_\\0.py")
rfa_add_pytest(wine -p wine -k "not replay_gain and not recipe_gives_back" . ${reused})
set_property(TEST wine APPEND PROPERTY ENVIRONMENT RFA_NATIVE_DIR=${RFA_NATIVE_DIR})
