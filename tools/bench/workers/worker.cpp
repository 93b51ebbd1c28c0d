// Serves the requests that worker.hpp describes: runs each, times it, and checks its answers.

#include "worker.hpp"

#include <algorithm>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "mapped_file.hpp"

namespace bench {
namespace {

struct Request {
  std::string operation;
  bool deadline = false;
  std::size_t length = 0;
  std::size_t first = 0;
  std::size_t count = 0;
  std::size_t batch = 0;
  std::string file;
};

Request parse_request(const std::string& line) {
  Request request;
  std::istringstream in(line);
  in >> request.operation >> request.length >> request.first >> request.count >> request.batch >> std::ws;
  if (!std::getline(in, request.file) || request.length == 0 || request.count == 0 || request.batch == 0) {
    throw std::runtime_error("malformed request: " + line);
  }
  request.deadline = request.operation.ends_with("+deadline");
  if (request.deadline) request.operation.resize(request.operation.rfind('+'));
  return request;
}

void run_batches(Searcher& searcher, const Request& request, Patterns patterns, std::span<Answer> answers) {
  const auto call = request.operation == "count_batch"  ? &Searcher::count_batch
                    : request.operation == "next_batch" ? &Searcher::next_batch
                                                        : &Searcher::locate_batch;
  for (std::size_t first = 0; first < patterns.size(); first += request.batch) {
    const std::size_t size = std::min(request.batch, patterns.size() - first);
    (searcher.*call)(patterns.subspan(first, size), answers.subspan(first, size));
  }
}

void run(Searcher& searcher, const Request& request, Patterns patterns, std::span<Answer> answers,
         std::span<double> latencies) {
  if (request.operation == "count") {
    searcher.Searcher::count_batch(patterns, answers);
  } else if (request.operation == "locate") {
    searcher.Searcher::locate_batch(patterns, answers);
  } else if (request.operation == "count_batch" || request.operation == "locate_batch" ||
             request.operation == "next_batch") {
    run_batches(searcher, request, patterns, answers);
  } else if (request.operation == "latency") {
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      latencies[i] = seconds_of([&] { answers[i] = searcher.locate(patterns[i]); });
    }
  } else {
    throw std::runtime_error("unknown operation: " + request.operation);
  }
}

/// Compares with the expected answers, and returns the number of hits.
std::uint64_t check(const Request& request, std::span<const Answer> answers) {
  const MappedFile file(request.file + ".answers", Paging::read_ahead);
  const auto expected = file.array<Answer>().subspan(request.first, request.count);
  const bool has_positions = !request.operation.starts_with("count");
  std::uint64_t hits = 0;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    if (answers[i].count != expected[i].count || (has_positions && answers[i].digest != expected[i].digest)) {
      throw std::runtime_error(request.operation + " of pattern " + std::to_string(request.first + i) +
                               " in " + request.file +
                               " disagrees with the expected answer: " + std::to_string(answers[i].count) +
                               " hits against " + std::to_string(expected[i].count) +
                               (answers[i].count == expected[i].count ? ", in other places" : ""));
    }
    hits += answers[i].count;
  }
  return hits;
}

/// A copy, so that no page fault on the pattern file falls inside the timing.
std::string read_letters(const Request& request) {
  const MappedFile file(request.file, Paging::read_ahead);
  if (request.first + request.count > file.text().size() / request.length) {
    throw std::runtime_error(request.file + " has too few patterns");
  }
  return std::string(file.text().substr(request.first * request.length, request.count * request.length));
}

void answer(Searcher& searcher, const Request& request) {
  const std::string letters = read_letters(request);
  const auto patterns = split_patterns(letters, request.length);
  std::vector<Answer> answers(patterns.size());
  std::vector<double> latencies(request.operation == "latency" ? patterns.size() : 1);
  searcher.use_deadline(request.deadline);
  const double seconds = seconds_of([&] { run(searcher, request, patterns, answers, latencies); });
  const std::uint64_t hits = check(request, answers);
  std::sort(latencies.begin(), latencies.end());
  std::cout << seconds << ' ' << hits << ' ' << latencies[latencies.size() / 2] << ' '
            << latencies[latencies.size() * 99 / 100] << '\n'
            << std::flush;
}

}  // namespace

Answer sum_up_hits(std::span<const sparsix::Hit> hits, std::span<const std::uint64_t> starts) {
  Answer answer;
  for (const sparsix::Hit& hit : hits) answer.add(starts[hit.document] + hit.position);
  return answer;
}

Answer sum_up_letters(std::span<const sparsix::NextLetter> rows) {
  Answer answer;
  for (const sparsix::NextLetter& row : rows) {
    answer.count += row.count;
    answer.digest += (static_cast<std::uint64_t>(row.letter + 2) << 32 | row.count) * answer.count;
  }
  return answer;
}

void Searcher::next_batch(Patterns /*contexts*/, std::span<Answer> /*answers*/) {
  throw std::runtime_error("this system has no next letters");
}

void Searcher::count_batch(Patterns patterns, std::span<Answer> answers) {
  for (std::size_t i = 0; i < patterns.size(); ++i) answers[i].count = count(patterns[i]);
}

void Searcher::locate_batch(Patterns patterns, std::span<Answer> answers) {
  for (std::size_t i = 0; i < patterns.size(); ++i) answers[i] = locate(patterns[i]);
}

std::vector<std::string_view> split_patterns(std::string_view letters, std::size_t length) {
  std::vector<std::string_view> patterns(letters.size() / length);
  for (std::size_t i = 0; i < patterns.size(); ++i) patterns[i] = letters.substr(i * length, length);
  return patterns;
}

bool has_word(const Arguments& arguments, std::string_view word) {
  return std::find(arguments.begin(), arguments.end(), word) != arguments.end();
}

void serve(const std::function<std::unique_ptr<Searcher>()>& open) {
  std::unique_ptr<Searcher> searcher;
  std::cout << seconds_of([&] { searcher = open(); }) << '\n' << std::flush;
  for (std::string line; std::getline(std::cin, line);) answer(*searcher, parse_request(line));
}

int run_main(int argc, char** argv, void (*body)(const Arguments&)) {
  try {
    body(Arguments(argv + 1, argv + argc));
    return 0;
  } catch (const std::exception& error) {
    std::cerr << argv[0] << ": " << error.what() << '\n';
    return 1;
  }
}

}  // namespace bench
