tactus_add_script_tests(install install_test.py editors_test.py)
