// Each member of front/src/library/members.rs, with a call that is just right and one that is not.
// DEFINE: %{cxx} = %obcxx -w -std=c++23 -fplugin-arg-obcheck-verify %s -lobcheck_enforce
// RUN: %{cxx} -O0 -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cxx} -O2 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
// RUN: %{cxx} -O0 -stdlib=libc++ -o %t.libcxx
// RUN: %t.libcxx 2>&1 >/dev/null | count 0
// RUN: %t.libcxx faulty 2>&1 | %reports %s
#include "Inputs/newer.hpp"
#include "Inputs/twins.h"
#include <bitset>
#include <deque>
#include <expected>
#include <forward_list>
#include <iterator>
#include <list>
#include <memory>
#include <optional>
#include <queue>
#include <ranges>
#include <span>
#include <stack>
#include <string>
#include <valarray>
#include <vector>

using namespace std;

struct Pair {
  int first, second;
};

int main(int count, char **) {
  extra = count > 1;
  // Each of these has one element in the correct run, and none in the other.
  size_t some = 1 - extra, past = 4 + extra;
  int data[8] = {};
  vector<int> numbers(some), five(5);
  vector<bool> flags(some);
  inplace_vector<int, 4> fixed{{}, some};
  deque<int> ends(some);
  list<int> chain(some);
  forward_list<int> forward(some);
  string text(some, 'a');
  string_view view("abcdef", some);
  span<int> window(data, some), four(data, 4);
  stack<int> pile(ends);
  queue<int> line(ends);
  priority_queue<int> heap(numbers.begin(), numbers.end());
  counted_iterator<int *> counted(data, some);

  KEEP(five[past]); // violates: container-bounds // says: index 5 is out of bounds for a 'std::vector<int>'
  KEEP(five[-extra]); // violates: container-bounds // says: index -1 is out of bounds
  KEEP(numbers.front()); // violates: container-bounds // says: 'front' is called on an empty
  KEEP(numbers.back()); // violates: container-bounds
  TRY(numbers.pop_back()); // violates: container-bounds
  KEEP(bool(flags[0])); // violates: container-bounds
  KEEP(bool(flags.back())); // violates: container-bounds
  KEEP(fixed[0]); // violates: container-bounds
  KEEP(fixed.front()); // violates: container-bounds
  KEEP(fixed.back()); // violates: container-bounds
  TRY(fixed.pop_back()); // violates: container-bounds
  KEEP(ends[0]); // violates: container-bounds
  KEEP(ends.front()); // violates: container-bounds
  KEEP(ends.back()); // violates: container-bounds
  TRY(ends.pop_front()); // violates: container-bounds
  TRY(ends.pop_back()); // violates: container-bounds
  KEEP(chain.front()); // violates: container-bounds
  KEEP(chain.back()); // violates: container-bounds
  TRY(chain.pop_front()); // violates: container-bounds
  TRY(chain.pop_back()); // violates: container-bounds
  KEEP(forward.front()); // violates: container-bounds
  TRY(forward.pop_front()); // violates: container-bounds
  KEEP(text[1]); // violates: container-bounds
  KEEP(text.front()); // violates: container-bounds
  KEEP(text.back()); // violates: container-bounds
  TRY(text.pop_back()); // violates: container-bounds
  KEEP(view[0]); // violates: container-bounds
  KEEP(view.front()); // violates: container-bounds
  KEEP(view.back()); // violates: container-bounds
  TRY(view.remove_prefix(1)); // violates: container-bounds // says: count 1 is out of bounds
  TRY(view.remove_suffix(1)); // violates: container-bounds
  KEEP(valarray<int>(5)[past]); // violates: container-bounds
  KEEP(bool(bitset<5>()[past])); // violates: container-bounds
  KEEP(pile.top()); // violates: container-bounds
  TRY(pile.pop()); // violates: container-bounds
  KEEP(line.front()); // violates: container-bounds
  KEEP(line.back()); // violates: container-bounds
  TRY(line.pop()); // violates: container-bounds
  KEEP(heap.top()); // violates: container-bounds
  TRY(heap.pop()); // violates: container-bounds

  KEEP(window[0]); // violates: container-bounds
  KEEP(window.front()); // violates: container-bounds
  KEEP(window.back()); // violates: container-bounds
  KEEP(window.first(1).size()); // violates: container-bounds
  KEEP(window.last(1).size()); // violates: container-bounds
  KEEP(window.first<1>().size()); // violates: container-bounds
  KEEP(window.last<1>().size()); // violates: container-bounds
  KEEP(four.subspan(past).size()); // violates: container-bounds
  KEEP(four.subspan(1, past - 1).size()); // violates: container-bounds // says: count 4 is out of bounds
  KEEP(window.subspan<1>().size()); // violates: container-bounds
  KEEP(window.subspan<0, 1>().size()); // violates: container-bounds
  KEEP(span<int, 4>(data, past).size()); // violates: container-bounds // says: needs a size of 4, but is given 5
  KEEP(span<int, 4>(data, data + past).size()); // violates: container-bounds
  KEEP(span<int, 4>(five.begin(), five.begin() + past).size()); // violates: container-bounds
  KEEP(span<int, 1>(numbers).size()); // violates: container-bounds
  KEEP(span<int, 1>(window).size()); // violates: container-bounds

  KEEP(ranges::subrange(data, data + some).front()); // violates: container-bounds
  KEEP(ranges::ref_view(numbers).back()); // violates: container-bounds
  KEEP(counted_iterator<int *>(data, -extra).count()); // violates: container-bounds // says: is given the negative number -1
  KEEP(*counted); // violates: container-bounds
  KEEP(counted[0]); // violates: container-bounds
  KEEP((++counted).count()); // violates: container-bounds
  KEEP((counted++).count()); // violates: container-bounds
  KEEP((counted + 1).count()); // violates: container-bounds
  KEEP((counted += 1).count()); // violates: container-bounds
  KEEP((counted - -1).count()); // violates: container-bounds
  KEEP((counted -= -1).count()); // violates: container-bounds
  KEEP(basic_stacktrace<int>()[extra]); // violates: container-bounds
  KEEP(basic_stacktrace<int>::current(2, -3 + extra).size()); // violates: container-bounds
  KEEP(shared_ptr<int[5]>(new int[5]())[past]); // violates: container-bounds
  KEEP(shared_ptr<int[]>(make_shared<int>(), data + 1)[-extra]); // violates: container-bounds

  using Common = common_iterator<Pair *, unreachable_sentinel_t>;
  Pair pairs[2] = {};
  Common common = extra ? Common(unreachable_sentinel) : Common(pairs);
  optional<Pair> maybe = extra ? nullopt : optional(Pair());
  expected<Pair, int> result, failure = unexpected(1);
  expected<void, int> done, undone = unexpected(1);
  unique_ptr<Pair> own(extra ? nullptr : new Pair());
  unique_ptr<int[]> own_array(extra ? nullptr : new int[1]());
  shared_ptr<Pair> shared(extra ? nullptr : new Pair());
  shared_ptr<int[]> shared_array(extra ? nullptr : new int[1]());
  if (extra) {
    swap(result, failure);
    swap(done, undone);
  }

  KEEP((*common).first); // violates: empty-value
  KEEP(common->first); // violates: empty-value
  KEEP(&++common); // violates: empty-value
  KEEP((*maybe).first); // violates: empty-value // says: 'operator*' is called on a 'std::optional<Pair>'
  KEEP((*move(maybe)).first); // violates: empty-value
  KEEP(maybe->first); // violates: empty-value
  KEEP((*result).first); // violates: empty-value
  KEEP(result->first); // violates: empty-value
  KEEP(failure.error()); // violates: empty-value // says: that holds no error
  TRY(*done); // violates: empty-value
  KEEP(undone.error()); // violates: empty-value
  KEEP(&*own); // violates: null
  KEEP(own->first); // violates: null
  KEEP(&own->second); // violates: null
  KEEP(own_array[0]); // violates: null
  KEEP(&*shared); // violates: null
  KEEP(shared->first); // violates: null
  KEEP(&shared->first); // violates: null
  KEEP(shared_array[0]); // violates: null
}
