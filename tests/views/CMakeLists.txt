tactus_add_tests(views
  SOURCES components_test.cpp gallery_test.cpp image_test.cpp plot_test.cpp top_view_test.cpp
    values_test.cpp
  LIBRARIES test_qt studio_views
  NEEDS tactus packages)
