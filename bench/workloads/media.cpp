// Loops from image, audio, codec and linear-algebra code, some behind iterators and templates.
// The argument picks one. Data stays in cache.
#include "common.h"
#include <algorithm>
#include <functional>
#include <numeric>
#include <valarray>
#include <vector>

KERNEL void grey(uint8_t *out, const uint8_t *rgba, int width, int height, int pitch) {
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++) {
      const uint8_t *pixel = rgba + y * pitch + 4 * x;
      out[y * width + x] = (77 * pixel[0] + 150 * pixel[1] + 29 * pixel[2]) >> 8;
    }
}

KERNEL void blend(uint8_t *out, const uint8_t *over, const uint8_t *under, int alpha, int n) {
  for (int i = 0; i < n; i++)
    out[i] = (over[i] * alpha + under[i] * (256 - alpha)) >> 8;
}

KERNEL int sad(const uint8_t *a, const uint8_t *b, int pitch, int width, int height) {
  int total = 0;
  for (int y = 0; y < height; y++, a += pitch, b += pitch)
    for (int x = 0; x < width; x++)
      total += abs(a[x] - b[x]);
  return total;
}

KERNEL void mix_audio(int16_t *out, const int16_t *a, const int16_t *b, int gain, int n) {
  for (int i = 0; i < n; i++)
    out[i] = std::clamp(a[i] + (b[i] * gain >> 12), -32768, 32767);
}

KERNEL void fir(int32_t *out, const int16_t *in, const int16_t *taps, int count, int n) {
  for (int i = 0; i < n; i++) {
    int32_t total = 0;
    for (int t = 0; t < count; t++)
      total += in[i + t] * taps[t];
    out[i] = total >> 4;
  }
}

KERNEL void to_pcm(int16_t *out, const float *in, int n) {
  for (int i = 0; i < n; i++)
    out[i] = static_cast<int16_t>(in[i] * 32767.0f);
}

KERNEL void dequantise(int32_t *coefficients, const int16_t *steps, int shift, int n) {
  for (int i = 0; i < n; i++)
    coefficients[i] = (coefficients[i] * steps[i] + (1 << (shift - 1))) >> shift;
}

KERNEL void lift(int32_t *__restrict high, const int32_t *samples, int n) {
  for (int i = 0; i < n; i++)
    high[i] = samples[2 * i + 1] - ((samples[2 * i] + samples[2 * i + 2]) >> 1);
}

KERNEL int32_t shortest(const int32_t *from, const int32_t *to, int n) {
  int32_t best = INT32_MAX;
  for (int i = 0; i < n; i++)
    best = std::min(best, from[i] + to[i]);
  return best;
}

KERNEL int64_t positive_sum(const int64_t *values, size_t n) {
  int64_t total = 0;
  for (size_t i = 0; i < n; i++)
    if (values[i] > 0)
      total += values[i];
  return total;
}

KERNEL int inner_product(const std::vector<int> &a, const std::vector<int> &b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0);
}

KERNEL void transform(std::vector<int> &out, const std::vector<int> &a, const std::vector<int> &b) {
  std::transform(a.begin(), a.end(), b.begin(), out.begin(), std::minus<>());
}

KERNEL void expression(std::valarray<int> &out, const std::valarray<int> &a,
                       const std::valarray<int> &b) {
  out = a * 3 + b;
}

template <class T> struct Matrix {
  long rows, columns;
  std::vector<T> cells;
  const T &operator()(long row, long column) const { return cells[row * columns + column]; }
};

KERNEL void matrix_vector(std::vector<int> &out, const Matrix<int> &m, const std::vector<int> &v) {
  for (long row = 0; row < m.rows; row++) {
    int total = 0;
    for (size_t column = 0; column < v.size(); column++)
      total += m(row, column) * v[column];
    out[row] = total;
  }
}

template <class T> static std::vector<T> random_vector(size_t size, int limit) {
  std::vector<T> values(size);
  for (T &value : values)
    value = static_cast<T>(rnd_signed(limit));
  return values;
}

int main(int argc, char **argv) {
  REQUIRE(argc == 2);
  enum { N = 2048 };
  auto bytes = random_vector<uint8_t>(8 * N, 127), other_bytes = random_vector<uint8_t>(8 * N, 127);
  auto shorts = random_vector<int16_t>(2 * N, 1000), short_out = shorts;
  auto a = random_vector<int>(N, 500), b = random_vector<int>(N, 500), out = a;
  auto longs = random_vector<int64_t>(N, 1 << 30);
  std::vector<float> floats(N);
  for (float &sample : floats)
    sample = rnd_signed(999) / 1000.0f;
  std::vector<int16_t> unit_steps(N, 16);
  std::valarray<int> x(a.data(), N), y(b.data(), N), z(N);
  Matrix<int> matrix{16, 256, random_vector<int>(16 * 256, 500)};
  auto column = random_vector<int>(256, 500);

  const char *name = argv[1];
  if (!strcmp(name, "grey"))
    REPEAT(40000, grey(other_bytes.data(), bytes.data(), 256, 16, 1024))
  else if (!strcmp(name, "blend"))
    REPEAT(400000, blend(&other_bytes[N], bytes.data(), &bytes[N], 100, N))
  else if (!strcmp(name, "sad"))
    REPEAT(100000, mix(sad(bytes.data(), other_bytes.data(), 128, 64, 64)))
  else if (!strcmp(name, "mix"))
    REPEAT(200000, mix_audio(short_out.data(), shorts.data(), &shorts[N], 3000, N))
  else if (!strcmp(name, "fir"))
    REPEAT(3000, fir(out.data(), shorts.data(), &shorts[N], 128, N))
  else if (!strcmp(name, "pcm"))
    REPEAT(300000, to_pcm(short_out.data(), floats.data(), N))
  else if (!strcmp(name, "dequantise"))
    REPEAT(200000, dequantise(out.data(), unit_steps.data(), 4, N))
  else if (!strcmp(name, "lift"))
    REPEAT(400000, lift(out.data(), a.data(), N / 2 - 1))
  else if (!strcmp(name, "shortest"))
    REPEAT(200000, mix(shortest(a.data(), b.data(), N)))
  else if (!strcmp(name, "positive"))
    REPEAT(150000, mix(positive_sum(longs.data(), N)))
  else if (!strcmp(name, "inner"))
    REPEAT(200000, mix(inner_product(a, b)))
  else if (!strcmp(name, "transform"))
    REPEAT(500000, transform(out, a, b))
  else if (!strcmp(name, "valarray"))
    REPEAT(400000, expression(z, x, y))
  else if (!strcmp(name, "matvec"))
    REPEAT(100000, matrix_vector(out, matrix, column))
  else
    REQUIRE(!"a known kernel");
  mix_bytes(out.data(), N * sizeof(int));
  mix_bytes(short_out.data(), N * sizeof(int16_t));
  mix_bytes(other_bytes.data(), other_bytes.size());
  mix_bytes(&z[0], N * sizeof(int));
  return finish();
}
