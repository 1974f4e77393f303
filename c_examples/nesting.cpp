// The nesting step of a laser CAM program: fill one sheet from the open orders, show progress, stop
// when the operator would, and write the outlines as G-code.
#include <iostream>
#include <rectplan.hpp>

using namespace std::chrono_literals;

static rectplan::Job open_orders() {
    rectplan::Job job;
    job.kerf = 4;  // The web that the laser leaves between parts.
    job.options.time_limit = 60;
    job.sheets.push_back({3000, 1500});
    job.sheets[0].trim = rectplan::Edges::all(10);
    job.parts = {
        {812.5, 604, 3, true, "cover"}, {655, 418.2, 5, true, "side"},    {1190, 233, 4, false, "rail"},
        {377, 341.5, 8, true, "flange"}, {528, 187.3, 9, true, "bracket"}, {243, 209, 12, true, "gusset"},
    };
    job.parts[0].min_quantity = 2;  // These are due today.
    return job;
}

static void write_outline(const std::string &name, const rectplan::Placement &at) {
    std::cout << "(" << name << ") G0 X" << at.x << " Y" << at.y << "\nG1 X" << at.x + at.length << "\nG1 Y"
              << at.y + at.width << "\nG1 X" << at.x << "\nG1 Y" << at.y << "\n";
}

int main() try {
    const rectplan::Job job = open_orders();
    const double percent = 100 / (job.sheets[0].length * job.sheets[0].width);

    rectplan::Result nesting;
    nesting.start(job);
    while (!nesting.wait_for(100ms)) {  // A real program keeps its window alive here.
        rectplan::Progress now = nesting.poll();
        if (!now.objective || !now.bound) continue;
        std::cout << "(fill " << *now.objective * percent << "%, at most " << *now.bound * percent << "%)\n";
        if (now.seconds > 0.5) nesting.cancel();  // The operator's Stop button. The best layout is kept.
    }

    const rectplan::Plan plan = nesting.plan();
    for (const rectplan::Layout &layout : plan.layouts)
        for (const rectplan::Placement &placement : layout.placements) write_outline(job.parts[placement.part].name, placement);
    for (const rectplan::Unplaced &rest : plan.unplaced)
        std::cout << "(" << rest.quantity << " x " << job.parts[rest.part].name << " left for the next sheet)\n";
    return plan.bound ? 0 : 1;  // Without a bound, a part that is due is missing.
} catch (const rectplan::Error &error) {
    std::cerr << "nesting failed: " << error.what() << "\n";
    return 1;
}
