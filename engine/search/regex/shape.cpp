// Works out, from the parts of an expression upwards, strings that its matches must hold. For each part we
// know either all that it matches, or how its matches start, how they end, and what else they hold. Where two
// parts meet, the ends of one and the starts of the other join into longer strings:
//
//     lock_irq(save)?\(&\w+->lock     holds  lock_irq(&\w  or  lock_irqsave(&\w,  and also  \w->lock
//
// Every rule may forget, and none may guess: when strings would grow too many they are kept apart or dropped.

#include "engine/search/regex/shape.hpp"

#include <algorithm>

namespace sparsix::detail {
namespace {

/// Each is planned and scanned for on its own.
constexpr std::size_t most_joined_strings = 16;
/// The most letters that joining or repeating may copy, which keeps the work linear in the expression.
constexpr std::size_t most_copied_letters = 256;

std::uint64_t saturating_sum(std::uint64_t a, std::uint64_t b) {
  return __builtin_add_overflow(a, b, &a) ? no_limit : a;
}

std::uint64_t saturating_product(std::uint64_t a, std::uint64_t b) {
  return __builtin_mul_overflow(a, b, &a) ? no_limit : a;
}

std::size_t letters_in(const std::vector<SetString>& strings) {
  std::size_t letters = 0;
  for (const SetString& string : strings) letters += string.size();
  return letters;
}

bool is_just_empty(const std::vector<SetString>& strings) {
  return strings.size() == 1 && strings[0].empty();
}

template <class T>
void move_to_end(std::vector<T>& from, std::vector<T>& to) {
  std::move(from.begin(), from.end(), std::back_inserter(to));
}

}  // namespace

Shape Shape::letter(LetterSet set) {
  Shape shape;
  shape.shortest_ = set.shortest();
  shape.longest_ = set.longest();
  shape.starts_[0].push_back(std::move(set));
  return shape;
}

Shape Shape::anchor(bool at_start) {
  Shape shape;
  (at_start ? shape.starts_line_ : shape.ends_line_) = true;
  return shape;
}

Shape Shape::unknown(std::uint64_t shortest, std::uint64_t longest) {
  Shape shape;
  shape.loosen();
  shape.shortest_ = shortest;
  shape.longest_ = longest;
  return shape;
}

void Shape::loosen() {
  if (std::exchange(exact_, false)) ends_ = starts_;
}

bool Shape::can_join(const Strings& left, const Strings& right) {
  const std::size_t strings = left.size() * right.size();
  if (strings == 1 || is_just_empty(left) || is_just_empty(right)) return true;
  return strings <= most_joined_strings && (right.size() == 1 || letters_in(left) <= most_copied_letters) &&
         (left.size() == 1 || letters_in(right) <= most_copied_letters);
}

Shape::Strings Shape::joined(Strings left, Strings right) {
  if (is_just_empty(left)) return right;
  if (is_just_empty(right)) return left;
  Strings all;
  for (SetString& start : left) {
    for (const SetString& end : right) {
      if (&end == &right.back()) {
        all.emplace_back().swap(start);
      } else {
        all.push_back(start);
      }
      all.back().insert(all.back().end(), end.begin(), end.end());
    }
  }
  return all;
}

void Shape::add_need(Strings strings) {
  if (std::ranges::any_of(strings, &SetString::empty)) return;
  Need need{Need::Kind::any};
  need.parts.reserve(strings.size());
  for (SetString& string : strings) need.parts.push_back({Need::Kind::string, {}, std::move(string)});
  needs_.push_back(std::move(need));
}

Shape Shape::sequence(Shape first, Shape second) {
  first.starts_line_ = first.starts_line_ || (first.longest_ == 0 && second.starts_line_);
  first.ends_line_ = second.ends_line_ || (second.longest_ == 0 && first.ends_line_);
  first.shortest_ = saturating_sum(first.shortest_, second.shortest_);
  first.longest_ = saturating_sum(first.longest_, second.longest_);
  Strings& left = first.exact_ ? first.starts_ : first.ends_;
  if (can_join(left, second.starts_)) {
    left = joined(std::move(left), std::move(second.starts_));
    if (second.exact_) return first;
    if (!first.exact_) first.add_need(std::move(first.ends_));
  } else {
    if (!first.exact_) first.add_need(std::move(first.ends_));
    if (second.exact_) {
      second.ends_ = std::move(second.starts_);
    } else {
      first.add_need(std::move(second.starts_));
    }
  }
  first.exact_ = false;
  first.ends_ = std::move(second.ends_);
  move_to_end(second.needs_, first.needs_);
  return first;
}

Shape Shape::choice(std::vector<Shape> shapes, Meter& meter) {
  if (shapes.size() == 1) return std::move(shapes[0]);
  Shape all;
  all.exact_ = std::ranges::all_of(shapes, &Shape::exact_);
  all.starts_line_ = std::ranges::all_of(shapes, &Shape::starts_line_);
  all.ends_line_ = std::ranges::all_of(shapes, &Shape::ends_line_);
  all.starts_.clear();
  all.shortest_ = no_limit;
  if (all.exact_) all.starts_.reserve(shapes.size());
  Need any{Need::Kind::any};
  std::size_t start_letters = 0;
  std::size_t end_letters = 0;
  for (Shape& alternative : shapes) {
    Shape shape = std::move(alternative);  // So that freeing it is metered too.
    meter.spend(1 + shape.starts_.size());
    all.shortest_ = std::min(all.shortest_, shape.shortest_);
    all.longest_ = std::max(all.longest_, shape.longest_);
    if (all.exact_) {
      move_to_end(shape.starts_, all.starts_);
      continue;
    }
    const Strings& ends = shape.exact_ ? shape.starts_ : shape.ends_;
    if ((start_letters += letters_in(shape.starts_)) <= most_copied_letters)
      all.starts_.insert(all.starts_.end(), shape.starts_.begin(), shape.starts_.end());
    if ((end_letters += letters_in(ends)) <= most_copied_letters)
      all.ends_.insert(all.ends_.end(), ends.begin(), ends.end());
    any.parts.push_back(std::move(shape).need());
  }
  if (all.exact_) return all;
  all.needs_.push_back(std::move(any));
  if (start_letters > most_copied_letters) all.starts_ = Strings(1);
  if (end_letters > most_copied_letters) all.ends_ = Strings(1);
  return all;
}

Shape Shape::repeated(Shape shape, std::uint64_t least, std::uint64_t most) {
  const std::uint64_t shortest = saturating_product(shape.shortest_, least);
  const std::uint64_t longest = saturating_product(shape.longest_, most);
  if (most == 0) return {};
  if (least == 0 && (most > 1 || !shape.exact_)) return unknown(0, longest);
  if (least == 0) {
    shape.starts_.emplace_back();
    shape.starts_line_ = shape.ends_line_ = false;
    shape.shortest_ = 0;
    return shape;
  }
  // A match starts with `copies` of the part, and ends with as many.
  const std::uint64_t fitting = most_copied_letters / 4 / (letters_in(shape.starts_) + shape.starts_.size());
  const std::uint64_t copies = shape.exact_ ? std::clamp<std::uint64_t>(fitting, 1, least) : 1;
  if (copies > 1) {
    const Shape one = shape;
    for (std::uint64_t i = 1; i < copies; ++i) shape = sequence(std::move(shape), one);
  }
  if (copies != most) shape.loosen();
  shape.shortest_ = shortest;
  shape.longest_ = longest;
  return shape;
}

/// Whether a newline beside them would join each, and never stand alone.
bool Shape::take_newline(const Strings& strings) const {
  return strings.size() <= most_joined_strings &&
         ((exact_ && starts_line_ && ends_line_) || std::ranges::none_of(strings, &SetString::empty));
}

Shape Shape::between_newlines() const {
  const Shape newline = letter(LetterSet::of("\n"));
  return sequence(sequence(starts_line() ? newline : Shape(), *this), ends_line() ? newline : Shape());
}

Need Shape::need() && {
  if (!exact_ && ends_ != starts_) add_need(std::move(ends_));
  add_need(std::move(starts_));
  return {Need::Kind::all, std::move(needs_)};
}

}  // namespace sparsix::detail
