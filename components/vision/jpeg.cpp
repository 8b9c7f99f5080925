#include "jpeg.hpp"

#include <csetjmp>
#include <cstdio>

// clang-format off: jerror.h needs the settings that jpeglib.h brings in
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

namespace tactus::vision {
namespace {

/// Owns libjpeg's state for one image, and turns its errors and warnings into exceptions.
template <class State>
class JpegSession : jpeg_error_mgr {
public:
  JpegSession() {
    state.err = jpeg_std_error(this);
    error_exit = leave;
    emit_message = [](j_common_ptr common, int level) {
      if (level < 0 && !is_harmless(common->err->msg_code)) leave(common);
    };
  }
  JpegSession(const JpegSession&) = delete;
  JpegSession& operator=(const JpegSession&) = delete;
  ~JpegSession() { jpeg_destroy(common()); }

  /// An error leaves `calls` by `longjmp`, so it must hold nothing that has a destructor.
  template <class Calls>
  void run(Calls calls) {
    if (setjmp(exit_) != 0) {
      std::array<char, JMSG_LENGTH_MAX> message{};
      format_message(common(), message.data());
      throw Unreadable(message.data());
    }
    calls();
  }

  State state{};

private:
  /// Many cameras pad their frames, and these cost no pixel.
  static bool is_harmless(int code) {
    return code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL;
  }
  [[noreturn]] static void leave(j_common_ptr common) {
    std::longjmp(static_cast<JpegSession*>(common->err)->exit_, 1);
  }
  j_common_ptr common() { return reinterpret_cast<j_common_ptr>(&state); }

  std::jmp_buf exit_{};
};

using JpegDecoding = JpegSession<jpeg_decompress_struct>;

void read_jpeg_header(JpegDecoding& session, ByteSpan file) {
  session.run([&] {
    jpeg_create_decompress(&session.state);
    jpeg_mem_src(&session.state, file.data(), file.size());
    jpeg_read_header(&session.state, TRUE);
  });
}

/// Lets libjpeg write into a vector that outlasts it.
struct JpegDestination : jpeg_destination_mgr {
  explicit JpegDestination(std::vector<std::uint8_t>& bytes)
      : jpeg_destination_mgr{}, buffer(&bytes) {
    if (bytes.empty()) bytes.resize(std::size_t{1} << 16);
    next_output_byte = bytes.data();
    free_in_buffer = bytes.size();
    init_destination = term_destination = [](j_compress_ptr) {};
    empty_output_buffer = [](j_compress_ptr state) -> boolean {
      auto& self = *static_cast<JpegDestination*>(state->dest);
      const std::size_t used = self.buffer->size();
      self.buffer->resize(2 * used);
      self.next_output_byte = self.buffer->data() + used;
      self.free_in_buffer = used;
      return TRUE;
    };
  }

  std::vector<std::uint8_t>* buffer;
};

J_COLOR_SPACE color_space_of(PixelFormat format) {
  switch (format) {
    case PixelFormat::mono8: return JCS_GRAYSCALE;
    case PixelFormat::rgb8: return JCS_EXT_RGB;
    case PixelFormat::bgr8: return JCS_EXT_BGR;
    case PixelFormat::rgba8: return JCS_EXT_RGBX;
    case PixelFormat::bgra8: return JCS_EXT_BGRX;
    default: throw Error("JPEG cannot hold " + format_name(format));
  }
}

}  // namespace

bool is_jpeg(ByteSpan file) { return file.size() > 2 && file[0] == 0xFF && file[1] == 0xD8; }

Image describe_jpeg(ByteSpan file) {
  JpegDecoding session;
  read_jpeg_header(session, file);
  return packed(session.state.image_width, session.state.image_height, PixelFormat::jpeg);
}

void decode_jpeg(ByteSpan file, const Allocate& allocate) {
  JpegDecoding session;
  read_jpeg_header(session, file);
  jpeg_decompress_struct& state = session.state;
  if (state.num_components == 4) throw Unreadable("it is a CMYK image; save it as RGB");
  const PixelFormat format = state.num_components == 1 ? PixelFormat::mono8 : PixelFormat::bgr8;
  state.out_color_space = color_space_of(format);
  const Canvas canvas = allocate(packed(state.image_width, state.image_height, format));
  session.run([&] {
    jpeg_start_decompress(&state);
    while (state.output_scanline < state.output_height) {
      JSAMPROW row = canvas.row(state.output_scanline);
      jpeg_read_scanlines(&state, &row, 1);
    }
  });
}

ByteSpan encode_jpeg(const View& image, int quality, std::vector<std::uint8_t>& buffer) {
  const J_COLOR_SPACE color_space = color_space_of(image.head.format);
  JpegDestination destination{buffer};
  JpegSession<jpeg_compress_struct> session;
  jpeg_compress_struct& state = session.state;
  session.run([&] {
    jpeg_create_compress(&state);
    state.dest = &destination;
    state.image_width = image.head.width;
    state.image_height = image.head.height;
    state.input_components = static_cast<int>(pixel_bytes(image.head.format));
    state.in_color_space = color_space;
    jpeg_set_defaults(&state);
    jpeg_set_quality(&state, quality, TRUE);
    jpeg_start_compress(&state, TRUE);
    for (std::size_t y = 0; y < image.head.height; ++y) {
      auto* row = const_cast<JSAMPROW>(&image.bytes[y * image.head.stride]);  // It is only read.
      jpeg_write_scanlines(&state, &row, 1);
    }
    jpeg_finish_compress(&state);
  });
  return ByteSpan{buffer}.first(buffer.size() - destination.free_in_buffer);
}

}  // namespace tactus::vision
