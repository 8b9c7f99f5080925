tactus_add_tests(docs SOURCES sdk_test.cpp)
tactus_add_script_tests(docs manual_test.py project_test.py)
