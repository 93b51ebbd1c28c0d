// Picks the wanted fields out of one JSON record. No tree is built: the parser reports each value with its
// path, such as "messages[].content", and a value is kept if that is the path of a field. The record is
// unescaped in place, so in the usual case of one string, nothing is copied.

#include "engine/input/json_record.hpp"

#include <rapidjson/error/en.h>

#include <algorithm>
#include <charconv>
#include <string>
#include <vector>

#include "engine/input/ascii.hpp"
#include "engine/input/failure.hpp"
#include "engine/input/json_paths.hpp"
#include "engine/input/kinds.hpp"
#include "engine/input/limits.hpp"
#include "engine/input/parse_pattern.hpp"
#include "engine/input/utf8.hpp"

namespace sparsix::detail {
namespace {

constexpr std::size_t escape_bytes = 6;

/// The code of the \uXXXX that starts `text`, or 0.
unsigned escaped_code(std::string_view text) {
  if (text.size() < escape_bytes || !text.starts_with("\\u")) return 0;
  unsigned code = 0;
  const char* end = text.data() + escape_bytes;
  return std::from_chars(text.data() + 2, end, code, 16).ptr == end ? code : 0;
}

/// Text that was cut in the middle of an emoji has half a surrogate pair, which RapidJSON would refuse.
void replace_lone_surrogates(std::span<char> line) {
  const std::string_view text(line.data(), line.size());
  for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\', at + 2)) {
    const unsigned code = escaped_code(text.substr(at));
    if (code < 0xD800 || code > 0xDFFF) continue;
    const unsigned next = escaped_code(text.substr(at + escape_bytes));
    if (code < 0xDC00 && next >= 0xDC00 && next <= 0xDFFF) {
      at += escape_bytes;
    } else {
      std::string_view("\\uFFFD").copy(&line[at], escape_bytes);
    }
  }
}

using Type = JsonType;

}  // namespace

/// What a record has at one path.
struct JsonField {
  struct State {
    std::size_t strings = 0;
    std::size_t joined_bytes = 0;
    bool present = false;        ///< It has the path, if only with an empty list or a null in a list.
    Type wrong = Type::missing;  ///< The type of a value that cannot be used.
  };
  /// The state before a key on the way to the field, to go back to if the object `serial` has it again.
  struct Mark {
    std::uint64_t serial = 0;
    State state;
  };

  [[nodiscard]] std::string_view letters() const {
    return state.strings == 1 ? first : std::string_view(joined).substr(0, state.joined_bytes);
  }

  std::string path;
  bool listed = false;  ///< The path passes through a list.
  State state = {};
  std::string_view first = {};   ///< A string that is alone is not copied.
  std::string joined = {};       ///< Several strings, or ids.
  std::vector<Mark> marks = {};  ///< By depth.
};

class JsonRecordParser::Handler : public PathHandler<Handler> {
  using Field = JsonField;

 public:
  Handler(Reading& reading, std::string_view unit)
      : reading_(reading),
        options_(reading.options()),
        unit_(unit),
        copies_(reading),
        ids_(is_tokens(options_.alphabet)),
        name_{options_.name_field} {
    for (const std::string& field : text_fields(options_)) {
      texts_.push_back({field, field.find(list_mark) != std::string::npos});
    }
  }

  [[nodiscard]] bool takes_arrays() const {
    return texts_[0].path.starts_with(list_mark) || (ids_ && !names_any_field(options_));
  }

  void send(std::span<char> record, std::uint64_t number, std::uint64_t line) {
    parse(record);
    check_fields(line);
    reading_.begin_record(name_.first, number);
    bool any = false;
    for (const Field& field : texts_) {
      if (field.state.strings > 0 && std::exchange(any, true)) reading_.append("\n");
      reading_.append(field.letters());
    }
    reading_.end_document();
  }

  /// As in jq and Python, the last of several fields with one name counts.
  void on_key(std::string_view key) {
    if (levels.size() == 1 && keys_.size() <= most_excerpts) keys_.emplace_back(key);
    const std::string& wanted = texts_[0].path;
    if (levels.size() > 1 && deeper_.empty() && key == wanted) deeper_ = path;
    for (Field& field : texts_) {
      if (!field.path.starts_with(path)) continue;
      const std::string_view rest = std::string_view(field.path).substr(path.size());
      if (!rest.empty() && !rest.starts_with(list_mark) && !(field.listed && rest.starts_with('.'))) continue;
      field.marks.resize(std::max(field.marks.size(), levels.size()));
      Field::Mark& mark = field.marks[levels.size() - 1];
      if (mark.serial == levels.back().serial) field.state = mark.state;
      mark = {levels.back().serial, field.state};
    }
  }

  void on_empty_list() {
    for (Field& field : texts_) field.state.present |= field.path.starts_with(path);
  }

  void on_value(Type type, std::string_view text) {
    if (levels.empty()) {
      // A string, or a list of ids, is its own text.
      bare_ = !names_any_field(options_) && (type == Type::string || (ids_ && type == Type::array));
      if (bare_) take(texts_[0], type, text);
      return;
    }
    if (bare_) return take_id(texts_[0], type, text);
    if (path == name_.path && !path.empty()) {
      name_.first = text;
      name_.state = {.present = type == Type::string || type == Type::number, .wrong = type};
    }
    for (Field& field : texts_) {
      if (!path.starts_with(field.path)) continue;
      const std::string_view rest = std::string_view(path).substr(field.path.size());
      if (rest.empty()) take(field, type, text);
      if (rest == list_mark && ids_) take_id(field, type, text);
      if (rest.starts_with(list_mark) && !ids_ && type != Type::object) note_listed(type, rest == list_mark);
    }
  }

 private:
  void parse(std::span<char> record) {
    for (Field& field : texts_) field.state = {};
    name_.state = {};
    name_.first = {};
    path.clear();
    levels.clear();
    keys_.clear();
    deeper_.clear();
    advice_.clear();
    advice_is_usual_ = false;
    // Two bytes of JSON can be an id of four.
    if (ids_ || std::ranges::any_of(texts_, &Field::listed)) copies_.set(record.size() * (ids_ ? 2 : 1));
    replace_lone_surrogates(record);
    const std::string_view text(record.data(), record.size());
    const std::size_t start = text.size() - trim_start(text).size();
    rapidjson::InsituStringStream stream(record.data() + start);
    const rapidjson::ParseResult result =
        reader_.Parse<json_flags | rapidjson::kParseInsituFlag>(stream, *this);
    if (result.Code() == rapidjson::kParseErrorTermination) {
      throw BadRecord("the JSON is nested deeper than the limit of " + std::to_string(max_json_depth));
    }
    if (result.Code() == rapidjson::kParseErrorNumberTooBig) {
      throw BadRecord("the JSON has a number past the limit of 1e308");
    }
    if (result.IsError()) fail_syntax(text, start + result.Offset(), result.Code());
    const std::size_t end = start + stream.Tell();
    if (!trim(text.substr(end)).empty())
      fail_syntax(text, end, rapidjson::kParseErrorDocumentRootNotSingular);
  }

  void take(Field& field, Type type, std::string_view text) {
    Field::State& state = field.state;
    if (!field.listed) state = {};
    if (ids_ && type == Type::number && field.path.ends_with(list_mark)) return take_id(field, type, text);
    state.present = true;
    if (type != Type::string) {
      // A message with no content, or one of several fields that is null, just adds no text.
      const bool allowed =
          type == Type::null ? field.listed || texts_.size() > 1 : ids_ && type == Type::array;
      if (!allowed) state.wrong = type;
      if (type == Type::number && field.listed) advise_ids();
      return;
    }
    field.joined.resize(state.joined_bytes);
    if (ids_) {
      append_written_ids(text, options_.alphabet, field.joined);
    } else if (++state.strings == 1) {
      field.first = text;
    } else {
      field.joined.append(state.strings == 2 ? field.first : "").append("\n").append(text);
    }
    state.joined_bytes = field.joined.size();
  }

  void take_id(Field& field, Type type, std::string_view text) const {
    if (type != Type::number)
      throw BadRecord("the list of ids at " + excerpt(path) + " holds " + name_of(type));
    field.joined.resize(field.state.joined_bytes);
    append_id(text, options_.alphabet, field.joined);
    field.state.joined_bytes = field.joined.size();
    field.state.present = true;
  }

  /// The field is a list where a string is wanted. What the list holds tells how it can be read.
  void note_listed(Type type, bool directly) {
    if (type == Type::number && directly) advise_ids();
    const bool usual = path.ends_with(".content") || path.ends_with(".text");
    if (type != Type::string || (!advice_.empty() && (!usual || advice_is_usual_))) return;
    advice_is_usual_ = usual;
    advice_ = option("text_field", path) + " reads the strings in it";
  }

  void advise_ids() {
    if (advice_.empty())
      advice_ = option("alphabet", "u32") + " reads it as token ids, as does u16 if they fit";
  }

  void check_fields(std::uint64_t line) {
    const bool any_present =
        std::ranges::any_of(texts_, [](const Field& field) { return field.state.present; });
    for (const Field& field : texts_) {
      if (field.state.wrong != Type::missing || !any_present)
        fail(field, ids_ ? "a list of ids" : "a string", "text_field");
    }
    if (!name_.path.empty() && !name_.state.present) fail(name_, "a string or a number", "name_field");
    if (!name_.path.empty()) reading_.use(Setting::name_field);
    for (std::size_t number = 0; number < texts_.size(); ++number) {
      if (texts_[number].state.present) {
        reading_.use(Setting::text_field, number);
      } else if (!reading_.warned(Warning::field_missing)) {
        reading_.warn(Warning::field_missing,
                      "no field " + excerpt(texts_[number].path) + ", so the record is just its other fields",
                      line);
      }
    }
  }

  static std::string name_of(Type type) {
    constexpr std::array<const char*, 7> names{"",          "a string",  "a number", "null",
                                               "a boolean", "an object", "an array"};
    return names[static_cast<std::size_t>(type)];
  }

  [[noreturn]] void fail_syntax(std::string_view text, std::size_t offset,
                                rapidjson::ParseErrorCode code) const {
    std::string cause = "invalid JSON at byte " + std::to_string(offset + 1) + " of the " +
                        std::string(unit_) + ": " + rapidjson::GetParseError_En(code);
    // In Shift JIS, Big5 and GBK, the second byte of a character may be that of a backslash. Parsing in place
    // can spoil good UTF-8 too, so this is only a guess.
    if (valid_utf8_prefix(text) < offset)
      cause += " If the file is not UTF-8, name its " + option("encoding") + ".";
    if (unit_ != "line") throw BadRecord(cause);
    throw BadRecord(cause + " JSON Lines has one whole object on each line, and " + option("format", "json") +
                    " reads objects that are laid out otherwise");
  }

  [[noreturn]] void fail(const Field& field, const char* wanted, const char* chooser) const {
    const bool missing = field.state.wrong == Type::missing;
    std::string cause =
        missing ? "no field " + excerpt(field.path)
                : "field " + excerpt(field.path) + " is " + name_of(field.state.wrong) + ", not " + wanted;
    cause += " (fields found: " + excerpts(keys_) + "); ";
    if (&field != &name_ && !missing && !advice_.empty()) throw BadRecord(cause + advice_);
    if (&field != &name_ && missing && !deeper_.empty()) {
      throw BadRecord(cause + option(chooser, deeper_) + " reads one that lies deeper");
    }
    throw BadRecord(cause + "name another with " + option(chooser) + ", or use " + option("skip_bad"));
  }

  Reading& reading_;
  const InputOptions& options_;
  std::string_view unit_;
  Hold copies_;
  bool ids_;
  rapidjson::Reader reader_;
  std::vector<Field> texts_;
  Field name_;
  bool bare_ = false;

  // For errors.
  std::vector<std::string_view> keys_;  ///< The first keys of the outermost object.
  std::string deeper_;                  ///< A longer path that ends with the one wanted.
  std::string advice_;
  bool advice_is_usual_ = false;  ///< It names a field that is called as texts usually are.
};

JsonRecordParser::JsonRecordParser(Reading& reading, std::string_view unit)
    : handler_(std::make_unique<Handler>(reading, unit)) {}

JsonRecordParser::~JsonRecordParser() = default;

bool JsonRecordParser::takes_arrays() const {
  return handler_->takes_arrays();
}

void JsonRecordParser::send(std::span<char> record, std::uint64_t number, std::uint64_t line) {
  handler_->send(record, number, line);
}

}  // namespace sparsix::detail
