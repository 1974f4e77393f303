// rectplan for C++17: owning handles, exceptions, plain structs and vectors. It needs only rectplan.h,
// whose rules on threads, geometry and compatibility hold here too. Every field has its JSON name.
#ifndef RECTPLAN_HPP
#define RECTPLAN_HPP

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rectplan.h"

namespace rectplan {

// A call that failed, with the library's message and its RP_ERROR_ code.
class Error : public std::runtime_error {
public:
    Error(std::int32_t code, const std::string &message) : std::runtime_error(message), code_(code) {}
    std::int32_t code() const noexcept { return code_; }

private:
    std::int32_t code_;
};

// The job. An empty optional leaves a field to its default. Later releases add members at the end.

enum class Goal { MaxValue, MinCost, MinLength };
enum class Cuts { Free, Guillotine };
enum class FirstCut { Any, AlongLength, AlongWidth };
enum class Method { Auto, Paper };

struct Rectangle {
    double x = 0, y = 0, length = 0, width = 0;
};

struct Size {
    double length = 0, width = 0;
};

struct Edges {
    double left = 0, right = 0, bottom = 0, top = 0;
    static Edges all(double size) { return {size, size, size, size}; }
};

struct Sheet {
    double length = 0, width = 0;
    std::optional<std::int32_t> quantity{};
    std::optional<double> cost{};
    std::string name{}, material{};
    std::optional<Edges> trim{};
    std::vector<Rectangle> defects{};
};

struct Part {
    double length = 0, width = 0;
    std::int32_t quantity = 1;
    bool rotate = false;
    std::string name{}, material{};
    std::optional<std::int32_t> min_quantity{};
    std::optional<double> value{};
    std::optional<Edges> banding{};
};

struct Options {
    std::optional<double> time_limit{}, gap{};
    std::optional<std::int32_t> threads{};
    std::optional<std::int64_t> seed{}, work_limit{};
    std::optional<Method> method{};
    std::optional<double> memory_limit{};  // Megabytes.
};

struct Job {
    Goal goal = Goal::MaxValue;
    std::vector<Sheet> sheets{};
    std::vector<Part> parts{};
    std::optional<double> kerf{};
    std::optional<Cuts> cuts{};
    std::optional<std::int32_t> max_stages{};
    std::optional<FirstCut> first_cut{};
    std::optional<double> layout_cost{};
    std::string unit{};
    Options options{};
    std::optional<double> min_strip{};
    std::optional<bool> trimming_cuts{};
    std::optional<Size> min_offcut{};
};

// The plan.

enum class Status : std::int32_t {
    Optimal = RP_STATUS_OPTIMAL,
    Feasible = RP_STATUS_FEASIBLE,
    Infeasible = RP_STATUS_INFEASIBLE,
    Unknown = RP_STATUS_UNKNOWN,
};

enum class StoppedBy : std::int32_t {
    Nothing = RP_STOPPED_BY_NOTHING,
    Proof = RP_STOPPED_BY_PROOF,
    Gap = RP_STOPPED_BY_GAP,
    WorkLimit = RP_STOPPED_BY_WORK_LIMIT,
    TimeLimit = RP_STOPPED_BY_TIME_LIMIT,
    Memory = RP_STOPPED_BY_MEMORY,
    Cancelled = RP_STOPPED_BY_CANCELLED,
    Method = RP_STOPPED_BY_METHOD,
};

enum class UnplacedCode : std::int32_t {
    TooLarge = RP_UNPLACED_TOO_LARGE,
    NeedsRotation = RP_UNPLACED_NEEDS_ROTATION,
    BlockedByTrim = RP_UNPLACED_BLOCKED_BY_TRIM,
    NoMaterial = RP_UNPLACED_NO_MATERIAL,
    NoRoom = RP_UNPLACED_NO_ROOM,
};

enum class Along : std::int32_t { Length = RP_ALONG_LENGTH, Width = RP_ALONG_WIDTH };

enum class State : std::int32_t {
    Empty = RP_STATE_EMPTY,
    Running = RP_STATE_RUNNING,
    Done = RP_STATE_DONE,
    Failed = RP_STATE_FAILED,
};

struct Placement {
    std::size_t part = 0;
    double x = 0, y = 0, length = 0, width = 0;
    bool rotated = false;
};

struct Cut {
    std::int32_t stage = 0;
    Along along = Along::Length;
    double at = 0, from = 0, to = 0;
};

struct Layout {
    std::size_t sheet = 0;
    std::int32_t repeat = 1;
    std::vector<Placement> placements{};
    std::vector<Cut> cuts{};
    std::vector<Rectangle> offcuts{};
};

struct Unplaced {
    std::size_t part = 0;
    std::int32_t quantity = 0;
    UnplacedCode code = UnplacedCode::NoRoom;
    std::string reason{};
};

// What some sheets give. A roll counts as far as its parts reach.
struct Usage {
    std::int64_t sheet_count = 0, part_count = 0, cut_count = 0;
    double sheet_area = 0, part_area = 0, offcut_area = 0, waste_area = 0;
    double yield = 0;  // From 0 to 1.
    double cut_length = 0;
    std::optional<double> sheet_cost{};  // Empty for a roll, and in a job without costs.
};

struct SheetUsage : Usage {
    std::size_t sheet = 0;
};

struct Summary : Usage {
    std::vector<SheetUsage> by_sheet{};  // Each kind of sheet that the plan uses, in the job's order.
};

struct Plan {
    Status status = Status::Unknown;
    StoppedBy stopped_by = StoppedBy::Nothing;
    double objective = 0;
    std::optional<double> bound{};  // Present exactly when every demand is met.
    double seconds = 0;
    std::int64_t work = 0;
    std::vector<Layout> layouts{};
    std::vector<Unplaced> unplaced{};
    Summary summary{};
};

// The best plan so far. The objective and the bound are empty until one meets every demand.
struct Progress {
    std::optional<double> objective{}, bound{};
    double seconds = 0;
};

namespace detail {

template <class Read, class... Arguments>
std::int32_t read_text(std::string &text, Read read, Arguments... arguments) {
    // Another thread may make the text longer between two calls.
    std::int32_t needed = 256, code;
    do {
        text.resize(static_cast<std::size_t>(needed));
        code = read(arguments..., text.data(), needed, &needed);
    } while (code == RP_ERROR_BUFFER_TOO_SMALL);
    text.resize(code == RP_OK ? static_cast<std::size_t>(needed) - 1 : 0);
    return code;
}

[[noreturn]] inline void raise(std::int32_t code, std::string message = {}) {
    if (message.empty()) read_text(message, rp_code_text, code);
    throw Error(code, message);
}

template <class Read, class... Arguments>
std::string text(Read read, Arguments... arguments) {
    std::string whole;
    if (std::int32_t code = read_text(whole, read, arguments...)) raise(code);
    return whole;
}

template <class Handle, class ReadError>
void check(std::int32_t code, const Handle *handle, ReadError read_error) {
    if (code == RP_OK) return;
    std::string message;
    read_text(message, read_error, handle);
    raise(code, std::move(message));
}

inline const char *c_text(const std::string &text) {
    if (text.find('\0') != std::string::npos) raise(RP_ERROR_INVALID, "text may not hold a NUL character");
    return text.c_str();
}

inline std::int32_t narrow(std::size_t number) {
    return number > INT32_MAX ? -1 : static_cast<std::int32_t>(number);  // The library refuses -1.
}

inline std::optional<double> present(double number) {
    return std::isnan(number) ? std::nullopt : std::optional<double>(number);
}

// The word for an enum's value. One out of range gives a word that the library refuses.
template <class Choice>
const char *word(Choice choice, std::initializer_list<const char *> words) {
    auto index = static_cast<std::size_t>(choice);
    return index < words.size() ? words.begin()[index] : "?";
}

}  // namespace detail

// Owns a job inside the library. Move-only.
class Problem {
public:
    // Implicit, so that a Job can be solved directly.
    Problem(const Job &job) : Problem() {
        set("goal", detail::word(job.goal, {"max_value", "min_cost", "min_length"}));
        if (job.cuts) set("cuts", detail::word(*job.cuts, {"free", "guillotine"}));
        if (job.first_cut) set("first_cut", detail::word(*job.first_cut, {"any", "along_length", "along_width"}));
        if (!job.unit.empty()) set("unit", job.unit);
        if (job.kerf) set("kerf", *job.kerf);
        if (job.max_stages) set("max_stages", *job.max_stages);
        if (job.min_strip) set("min_strip", *job.min_strip);
        if (job.trimming_cuts) set("trimming_cuts", *job.trimming_cuts ? 1.0 : 0.0);
        if (job.min_offcut) set("min_offcut.length", job.min_offcut->length);
        if (job.min_offcut) set("min_offcut.width", job.min_offcut->width);
        if (job.layout_cost) set("layout_cost", *job.layout_cost);
        set_options(job.options);
        for (const Sheet &sheet : job.sheets) add(sheet);
        for (const Part &part : job.parts) add(part);
    }

    static Problem from_json(const std::string &json) {
        Problem problem;
        problem.check(rp_problem_load_json(problem.native(), detail::c_text(json)));
        return problem;
    }

    std::string json() const { return detail::text(rp_problem_json, native()); }

    // Sets a field of the job itself by its JSON path, such as "options.time_limit".
    void set(const char *field, double value) { check(rp_problem_set_number(native(), field, value)); }
    void set(const char *field, const std::string &value) {
        check(rp_problem_set_text(native(), field, detail::c_text(value)));
    }

    // Each appends the rows of a CSV file, given as its bytes, and returns notes on how it was read.
    std::string add_cut_list(std::string_view csv) { return add_list(rp_problem_add_cut_list, csv); }
    std::string add_stock_list(std::string_view csv) { return add_list(rp_problem_add_stock_list, csv); }

    // Throws RP_ERROR_WRONG_PLAN, naming the placement at fault, unless an edited layout keeps the job's
    // rules. Only its sheet and each placement's part, x, y and rotated are read.
    void check_layout(const Layout &layout) const {
        std::vector<std::int32_t> parts, rotateds;
        std::vector<double> xs, ys;
        for (const Placement &placement : layout.placements) {
            parts.push_back(detail::narrow(placement.part));
            rotateds.push_back(placement.rotated);
            xs.push_back(placement.x);
            ys.push_back(placement.y);
        }
        check(rp_problem_check_layout(native(), detail::narrow(layout.sheet), detail::narrow(parts.size()),
                                      parts.data(), xs.data(), ys.data(), rotateds.data()));
    }

    // The same for all layouts of a JSON plan. Returns the objective that they reach if they meet every demand.
    std::optional<double> check_plan(const std::string &json) const {
        double objective = 0;
        std::int32_t complete = 0;
        check(rp_problem_check_plan(native(), detail::c_text(json), &objective, &complete));
        return complete ? std::optional<double>(objective) : std::nullopt;
    }

    // For calling the C API, whose return code `check` turns into an exception.
    rp_problem *native() const noexcept { return handle_.get(); }
    void check(std::int32_t code) const { detail::check(code, native(), rp_problem_error); }

private:
    struct Free {
        void operator()(rp_problem *problem) const noexcept { rp_problem_free(problem); }
    };

    Problem() : handle_(rp_problem_new()) {
        if (!handle_) detail::raise(RP_ERROR_SYSTEM);
    }

    std::string add_list(decltype(&rp_problem_add_cut_list) append, std::string_view csv) {
        check(append(native(), reinterpret_cast<const std::uint8_t *>(csv.data()), detail::narrow(csv.size())));
        return detail::text(rp_problem_list_notes, native());
    }

    void set_options(const Options &options) {
        if (options.time_limit) set("options.time_limit", *options.time_limit);
        if (options.gap) set("options.gap", *options.gap);
        if (options.threads) set("options.threads", *options.threads);
        if (options.seed) check(rp_problem_set_integer(native(), "options.seed", *options.seed));
        if (options.work_limit) check(rp_problem_set_integer(native(), "options.work_limit", *options.work_limit));
        if (options.memory_limit) set("options.memory_limit", *options.memory_limit);
        if (options.method) set("options.method", detail::word(*options.method, {"auto", "paper"}));
    }

    // Sets the fields of one sheet or part that are given.
    struct Item {
        const Problem &problem;
        std::int32_t (*set_number)(rp_problem *, std::int32_t, const char *, double);
        std::int32_t (*set_text)(rp_problem *, std::int32_t, const char *, const char *);
        std::int32_t index = 0;

        void number(const std::string &field, std::optional<double> value) const {
            if (value) problem.check(set_number(problem.native(), index, field.c_str(), *value));
        }
        void text(const char *field, const std::string &value) const {
            if (!value.empty()) problem.check(set_text(problem.native(), index, field, detail::c_text(value)));
        }
        void edges(const std::string &field, const std::optional<Edges> &value) const {
            if (!value) return;
            number(field + ".left", value->left);
            number(field + ".right", value->right);
            number(field + ".bottom", value->bottom);
            number(field + ".top", value->top);
        }
    };

    void add(const Sheet &sheet) {
        Item item{*this, rp_problem_set_sheet_number, rp_problem_set_sheet_text};
        check(rp_problem_add_sheet(native(), sheet.length, sheet.width, &item.index));
        item.number("quantity", sheet.quantity);
        item.number("cost", sheet.cost);
        item.text("name", sheet.name);
        item.text("material", sheet.material);
        item.edges("trim", sheet.trim);
        for (const Rectangle &defect : sheet.defects)
            check(rp_problem_add_defect(native(), item.index, defect.x, defect.y, defect.length, defect.width));
    }

    void add(const Part &part) {
        Item item{*this, rp_problem_set_part_number, rp_problem_set_part_text};
        check(rp_problem_add_part(native(), part.length, part.width, part.quantity, part.rotate, &item.index));
        item.text("name", part.name);
        item.text("material", part.material);
        item.number("min_quantity", part.min_quantity);
        item.number("value", part.value);
        item.edges("banding", part.banding);
    }

    std::unique_ptr<rp_problem, Free> handle_;
};

// Owns a solve and its plan. Move-only. Destroying it cancels a running solve and waits for it.
// While a solve runs, any thread may call cancel, poll, state, fetch, plan and json.
class Result {
public:
    Result() : shared_(std::make_unique<Shared>()) {
        if (!native()) detail::raise(RP_ERROR_SYSTEM);
    }

    // Has later solves call `listener` at each interval and once at the end: on the thread that called
    // solve, or on one of the library's after start. If it throws, that is a cancel, and solve or wait
    // throws the same exception.
    void on_progress(std::function<void(const Progress &)> listener,
                     std::chrono::milliseconds interval = std::chrono::milliseconds(100)) {
        check(rp_result_set_progress(native(), listener ? &Shared::report : nullptr, shared_.get(), count(interval)));
        shared_->listener = std::move(listener);
    }

    Plan solve(const Problem &problem) {
        finish(rp_solve(problem.native(), native()));
        return plan();
    }

    void start(const Problem &problem) { check(rp_solve_start(problem.native(), native())); }

    // Returns whether no solve is running any more. Throws the error of one that failed.
    bool wait_for(std::chrono::milliseconds timeout) { return wait_milliseconds(count(timeout)); }

    Plan wait() {
        wait_milliseconds(-1);
        return plan();
    }

    // Stops the solve, which keeps its best plan. Later solves stop at once, until reset.
    void cancel() { check(rp_result_cancel(native())); }
    void reset() { check(rp_result_reset(native())); }

    State state() const {
        std::int32_t now = 0;
        check(rp_result_poll(native(), &now, nullptr, nullptr, nullptr));
        return State{now};
    }

    Progress poll() const {
        double objective = 0, bound = 0, seconds = 0;
        check(rp_result_poll(native(), nullptr, &objective, &bound, &seconds));
        return {detail::present(objective), detail::present(bound), seconds};
    }

    // The best plan so far, or nothing before the first.
    std::optional<Plan> fetch() {
        std::int32_t code = rp_result_fetch(native());
        if (code == RP_ERROR_NO_PLAN) return std::nullopt;
        check(code);
        return plan();
    }

    // Opens a saved plan, which must agree with its job.
    Plan load_json(const Problem &problem, const std::string &json) {
        check(rp_result_load_json(native(), problem.native(), detail::c_text(json)));
        return plan();
    }

    // The final plan, or the one last fetched.
    Plan plan() const {
        Result copy;  // The solve may end while the plan is being read.
        copy.check(rp_result_copy(native(), copy.native()));
        return copy.read_plan();
    }

    std::string json() const { return detail::text(rp_result_json, native()); }
    std::string svg(std::int32_t layout = RP_ALL_LAYOUTS) const { return detail::text(rp_result_svg, native(), layout); }
    std::string dxf(std::int32_t layout = RP_ALL_LAYOUTS) const { return detail::text(rp_result_dxf, native(), layout); }
    std::string html() const { return detail::text(rp_result_html, native()); }
    std::string placements_csv() const { return detail::text(rp_result_placements_csv, native()); }
    std::string offcuts_csv() const { return detail::text(rp_result_offcuts_csv, native()); }
    std::string summary() const { return detail::text(rp_result_summary, native()); }

    // For calling the C API, whose return code `check` turns into an exception.
    rp_result *native() const noexcept { return shared_ ? shared_->handle : nullptr; }
    void check(std::int32_t code) const { detail::check(code, native(), rp_result_error); }

private:
    // What the library's threads use. It stays where it is when the Result moves.
    struct Shared {
        rp_result *const handle = rp_result_new();
        std::function<void(const Progress &)> listener{};
        std::exception_ptr thrown{};

        ~Shared() { rp_result_free(handle); }

        static void report(void *context, double objective, double bound, double seconds) noexcept {
            auto &shared = *static_cast<Shared *>(context);
            try {
                if (!shared.thrown) shared.listener({detail::present(objective), detail::present(bound), seconds});
            } catch (...) {
                shared.thrown = std::current_exception();
                rp_result_cancel(shared.handle);
            }
        }
    };

    static std::int32_t count(std::chrono::milliseconds time) {
        return static_cast<std::int32_t>(std::clamp<std::chrono::milliseconds::rep>(time.count(), 0, INT32_MAX));
    }

    bool wait_milliseconds(std::int32_t milliseconds) {
        std::int32_t now = RP_STATE_EMPTY, code = rp_result_wait(native(), milliseconds, &now);
        if (now != RP_STATE_RUNNING) finish(code);
        return now != RP_STATE_RUNNING;
    }

    void finish(std::int32_t code) {
        if (code != RP_ERROR_BUSY && shared_ && shared_->thrown) std::rethrow_exception(std::exchange(shared_->thrown, {}));
        check(code);
    }

    double number(const char *field) const {
        double value = 0;
        check(rp_result_number(native(), field, &value));
        return value;
    }

    Plan read_plan() const {
        std::int32_t status = 0, stopped_by = 0, layouts = 0, unplaced = 0;
        check(rp_result_status(native(), &status, &stopped_by));
        check(rp_result_counts(native(), &layouts, &unplaced));
        Plan read{Status{status},    StoppedBy{stopped_by}, number("objective"), detail::present(number("bound")),
                  number("seconds"), static_cast<std::int64_t>(number("work"))};
        for (std::int32_t i = 0; i < layouts; i++) read.layouts.push_back(read_layout(i));
        for (std::int32_t i = 0, part = 0, quantity = 0, code = 0; i < unplaced; i++) {
            check(rp_result_unplaced_part(native(), i, &part, &quantity, &code));
            auto reason = detail::text(rp_result_unplaced_reason, native(), i);
            read.unplaced.push_back({static_cast<std::size_t>(part), quantity, UnplacedCode{code}, std::move(reason)});
        }
        read.summary = read_summary(read.layouts);
        return read;
    }

    template <class Figure>
    static Usage read_usage(Figure figure) {
        auto whole = [&](const char *field) { return static_cast<std::int64_t>(figure(field)); };
        return {whole("sheet_count"), whole("part_count"), whole("cut_count"), figure("sheet_area"), figure("part_area"),
                figure("offcut_area"), figure("waste_area"), figure("yield"), figure("cut_length"),
                detail::present(figure("sheet_cost"))};
    }

    Summary read_summary(const std::vector<Layout> &layouts) const {
        Summary read{read_usage([&](const std::string &field) { return number(("summary." + field).c_str()); })};
        std::set<std::size_t> used;
        for (const Layout &layout : layouts) used.insert(layout.sheet);
        for (std::size_t sheet : used) {
            auto figure = [&](const char *field) {
                double value = 0;
                check(rp_result_sheet_number(native(), detail::narrow(sheet), field, &value));
                return value;
            };
            read.by_sheet.push_back({read_usage(figure), sheet});
        }
        return read;
    }

    Layout read_layout(std::int32_t index) const {
        Layout layout;
        std::int32_t sheet = 0, placements = 0, cuts = 0, offcuts = 0;
        check(rp_result_layout(native(), index, &sheet, &layout.repeat, &placements, &cuts, &offcuts));
        layout.sheet = static_cast<std::size_t>(sheet);
        for (std::int32_t i = 0, part = 0, rotated = 0; i < placements; i++) {
            Placement &one = layout.placements.emplace_back();
            check(rp_result_placement(native(), index, i, &part, &one.x, &one.y, &one.length, &one.width, &rotated));
            one.part = static_cast<std::size_t>(part);
            one.rotated = rotated != 0;
        }
        for (std::int32_t i = 0, along = 0; i < cuts; i++) {
            Cut &one = layout.cuts.emplace_back();
            check(rp_result_cut(native(), index, i, &one.stage, &along, &one.at, &one.from, &one.to));
            one.along = Along{along};
        }
        for (std::int32_t i = 0; i < offcuts; i++) {
            Rectangle &one = layout.offcuts.emplace_back();
            check(rp_result_offcut(native(), index, i, &one.x, &one.y, &one.length, &one.width));
        }
        return layout;
    }

    std::unique_ptr<Shared> shared_;
};

inline Plan solve(const Problem &problem) { return Result().solve(problem); }

}  // namespace rectplan

#endif
