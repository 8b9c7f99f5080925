#include "png.hpp"

#include <bit>

#include <png.h>

namespace tactus::vision {
namespace {

/// Owns libpng's state for one file, and turns its errors into exceptions.
class PngSession {
public:
  explicit PngSession(ByteSpan file)
      : unread_(file),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, leave, ignore_warning)),
        info_(png_create_info_struct(png_)) {}
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;
  ~PngSession() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Image read_header() {
    if (info_ == nullptr) throw std::bad_alloc{};
    run([&] {
      png_set_read_fn(png_, this, read);
      png_read_info(png_, info_);
    });
    return packed(png_get_image_width(png_, info_), png_get_image_height(png_, info_), format());
  }

  void read_pixels(const Canvas& canvas) {
    run([&] {
      png_set_expand(png_);
      if (canvas.head.format != PixelFormat::mono16) {
        png_set_scale_16(png_);
      } else if (std::endian::native == std::endian::little) {
        png_set_swap(png_);
      }
      if (canvas.head.format == PixelFormat::bgra8) png_set_gray_to_rgb(png_);
      png_set_bgr(png_);
      const int passes = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
      if (png_get_rowbytes(png_, info_) != canvas.head.stride) png_error(png_, "unknown layout");
      for (int pass = 0; pass < passes; ++pass) {
        for (std::size_t y = 0; y < canvas.head.height; ++y) {
          png_read_row(png_, canvas.row(y), nullptr);
        }
      }
    });
  }

private:
  PixelFormat format() const {
    const int type = png_get_color_type(png_, info_);
    if ((type & PNG_COLOR_MASK_ALPHA) != 0 || png_get_valid(png_, info_, PNG_INFO_tRNS) != 0) {
      return PixelFormat::bgra8;
    }
    if ((type & PNG_COLOR_MASK_COLOR) != 0) return PixelFormat::bgr8;
    return png_get_bit_depth(png_, info_) == 16 ? PixelFormat::mono16 : PixelFormat::mono8;
  }

  /// An error leaves `calls` by `longjmp`, so it must hold nothing that has a destructor.
  template <class Calls>
  void run(Calls calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw Unreadable("damaged PNG data: " + fault_);
    calls();
  }

  static void read(png_structp png, png_bytep to, std::size_t count) {
    ByteSpan& unread = static_cast<PngSession*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) png_error(png, "it is cut short");
    std::copy_n(unread.begin(), count, to);
    unread = unread.subspan(count);
  }
  [[noreturn]] static void leave(png_structp png, png_const_charp message) {
    static_cast<PngSession*>(png_get_error_ptr(png))->fault_ = message;
    png_longjmp(png, 1);
  }
  /// Warnings are about colour profiles and comments, which are not used.
  static void ignore_warning(png_structp /*png*/, png_const_charp /*message*/) {}

  ByteSpan unread_;
  std::string fault_;
  png_structp png_;
  png_infop info_;
};

}  // namespace

bool is_png(ByteSpan file) { return file.size() >= 8 && png_sig_cmp(file.data(), 0, 8) == 0; }

Image describe_png(ByteSpan file) {
  const Image head = PngSession{file}.read_header();
  return packed(head.width, head.height, PixelFormat::png);
}

void decode_png(ByteSpan file, const Allocate& allocate) {
  PngSession session{file};
  session.read_pixels(allocate(session.read_header()));
}

}  // namespace tactus::vision
