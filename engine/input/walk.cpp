#include "engine/input/walk.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

namespace sparsix::detail {
namespace {

namespace fs = std::filesystem;

/// Whether `inner` is `outer` or lies below it. Both are canonical.
bool is_within(const fs::path& inner, const fs::path& outer) {
  return std::mismatch(outer.begin(), outer.end(), inner.begin(), inner.end()).first == outer.end();
}

struct Entry {
  std::string name;
  fs::file_type type;
};

/// Costs no system call where the directory itself records the type, as most file systems do.
fs::file_type type_of(const fs::directory_entry& entry) {
  std::error_code error;
  if (entry.is_symlink(error)) return fs::file_type::symlink;
  if (entry.is_directory(error)) return fs::file_type::directory;
  // Opening a file that could not be examined reports why.
  return entry.is_regular_file(error) || error ? fs::file_type::regular : fs::file_type::unknown;
}

class Walker {
 public:
  Walker(fs::path root, const WalkVisitor& visitor) : root_(std::move(root)), visitor_(visitor) {}

  /// `real` is the canonical form of `directory`.
  void enter(const fs::path& directory, const fs::path& real) {
    if (!is_within(real, root_) && !entered_outside_.insert(real.native()).second) return;
    for (const Entry& entry : list(directory)) {
      const fs::path path = directory / entry.name;
      if (visitor_.exclude && visitor_.exclude(path)) continue;
      if (entry.type == fs::file_type::directory) {
        enter(path, real / entry.name);
      } else if (entry.type == fs::file_type::symlink) {
        follow(path);
      } else {
        visit(path, entry.type);
      }
    }
  }

 private:
  [[nodiscard]] std::vector<Entry> list(const fs::path& directory) const {
    std::vector<Entry> entries;
    std::error_code error;
    for (fs::directory_iterator at(directory, error), end; !error && at != end; at.increment(error)) {
      entries.push_back({at->path().filename().native(), type_of(*at)});
    }
    if (error) visitor_.on_error(directory, error);
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) { return a.name < b.name; });
    return entries;
  }

  void visit(const fs::path& path, fs::file_type type) const {
    if (type == fs::file_type::regular) {
      visitor_.on_file({.path = path, .named = false, .regular = true});
    } else {
      visitor_.on_passed_over(path, "it is not a regular file");
    }
  }

  void follow(const fs::path& link) {
    std::error_code error;
    const fs::path target = fs::canonical(link, error);
    if (error == std::errc::permission_denied) {
      visitor_.on_error(link, error);
    } else if (error) {
      visitor_.on_passed_over(link, "the link leads nowhere");
    } else if (is_within(target, root_)) {
      return;  // It is read under its own name.
    } else if (is_within(root_, target)) {
      visitor_.on_passed_over(link, "the link leads to a directory above the input");
    } else if (const fs::file_type type = fs::status(target, error).type();
               type == fs::file_type::directory) {
      enter(link, target);
    } else {
      visit(link, type);
    }
  }

  fs::path root_;
  const WalkVisitor& visitor_;
  std::set<std::string> entered_outside_;
};

}  // namespace

void walk(const fs::path& input, const WalkVisitor& visitor) {
  if (input.native() == "-") {
    visitor.on_file({.path = input});
    return;
  }
  std::error_code error;
  const fs::file_type type = fs::status(input, error).type();
  const fs::path root = type == fs::file_type::directory ? fs::canonical(input, error) : fs::path();
  if (error) {
    visitor.on_error(input, error);
  } else if (type == fs::file_type::directory) {
    Walker(root, visitor).enter(input, root);
  } else {
    visitor.on_file({.path = input, .regular = type == fs::file_type::regular});
  }
}

}  // namespace sparsix::detail
