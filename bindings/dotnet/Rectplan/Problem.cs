using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace Rectplan;

/// <summary>The best plan so far. The objective and the bound are null until one meets every demand.</summary>
public readonly struct SolveProgress
{
    internal SolveProgress(double? objective, double? bound, TimeSpan elapsed) => (Objective, Bound, Elapsed) = (objective, bound, elapsed);

    /// <summary>What that plan reaches.</summary>
    public double? Objective { get; }
    /// <summary>No plan is better than this.</summary>
    public double? Bound { get; }
    /// <summary>Since the solve began.</summary>
    public TimeSpan Elapsed { get; }
}

/// <summary>A job inside the library. Any number of threads may solve it at once.</summary>
public sealed class Problem : IDisposable
{
    private const int ReportMilliseconds = 100;

    private readonly ProblemHandle handle = Native.rp_problem_new();

    /// <summary>Copies a typed job.</summary>
    /// <exception cref="RectplanException">A value is out of range.</exception>
    public Problem(Job job) : this(handle => JobWriter.Write(handle, job ?? throw new ArgumentNullException(nameof(job)))) { }

    private Problem(Action<ProblemHandle> fill)
    {
        try
        {
            fill(handle);
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    /// <summary>Reads a job in JSON.</summary>
    /// <exception cref="RectplanException">A field is unknown, missing or out of range.</exception>
    public static Problem FromJson(string json) => new(handle => handle.Check(Native.rp_problem_load_json(handle, Utf8.Bytes(json))));

    /// <summary>The job as JSON.</summary>
    public string ToJson() => Utf8.Read(Native.rp_problem_json, handle);

    /// <summary>Appends the parts of a cut list, given as the bytes of its CSV file.</summary>
    /// <returns>Notes for the user on how it was read.</returns>
    /// <exception cref="RectplanException">The message names the row and the column, and nothing is added.</exception>
    public string AddCutList(byte[] csv) => AddList(Native.rp_problem_add_cut_list, csv);

    /// <summary>Appends the sheets of a stock list, given as the bytes of its CSV file.</summary>
    /// <inheritdoc cref="AddCutList"/>
    public string AddStockList(byte[] csv) => AddList(Native.rp_problem_add_stock_list, csv);

    /// <summary>Solves, and blocks until that has ended.</summary>
    /// <inheritdoc cref="SolveAsync"/>
    public Plan Solve(CancellationToken cancellationToken = default, IProgress<SolveProgress>? progress = null) =>
        Follow(Start(), cancellationToken, progress);

    /// <summary>Solves without blocking. The job is copied before this returns.</summary>
    /// <param name="cancellationToken">Stops the search. That is no exception: the best plan so far is returned.</param>
    /// <param name="progress">Gets the best plan's figures ten times a second, and once at the end.</param>
    /// <exception cref="RectplanException">The job is invalid, or uses a rule that this release cannot honour.</exception>
    public Task<Plan> SolveAsync(CancellationToken cancellationToken = default, IProgress<SolveProgress>? progress = null)
    {
        ResultHandle result = Start();
        return Task.Factory.StartNew(
            () => Follow(result, cancellationToken, progress),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>Opens a saved plan.</summary>
    /// <exception cref="RectplanException">It does not agree with this job.</exception>
    public Plan LoadPlan(string json) => Plan.Take(Native.rp_result_new(), result => result.Check(Native.rp_result_load_json(result, handle, Utf8.Bytes(json))));

    /// <summary>Checks the layouts of an edited JSON plan, whose figures may be stale.</summary>
    /// <returns>The objective that they reach, or null if they do not meet every demand.</returns>
    /// <exception cref="RectplanException">A layout breaks a rule; the message says where.</exception>
    public double? CheckPlan(string json)
    {
        handle.Check(Native.rp_problem_check_plan(handle, Utf8.Bytes(json), out double objective, out int complete));
        return complete != 0 ? objective : null;
    }

    /// <summary>Checks edited placements on one sheet. Their lengths and widths are not read.</summary>
    /// <exception cref="RectplanException">They break a rule; the message names the placement.</exception>
    public void CheckLayout(int sheet, IEnumerable<Placement> placements)
    {
        List<Placement> all = placements.ToList();
        T[] Each<T>(Func<Placement, T> field) => all.Select(field).ToArray();
        handle.Check(Native.rp_problem_check_layout(
            handle, sheet, all.Count, Each(p => p.Part), Each(p => p.X), Each(p => p.Y), Each(p => p.Rotated ? 1 : 0)));
    }

    /// <summary>Frees the job. Running solves and their plans do not need it.</summary>
    public void Dispose() => handle.Dispose();

    private string AddList(Func<ProblemHandle, byte[], int, int> add, byte[] csv)
    {
        handle.Check(add(handle, csv ?? throw new ArgumentNullException(nameof(csv)), csv.Length));
        return Utf8.Read(Native.rp_problem_list_notes, handle);
    }

    private ResultHandle Start()
    {
        ResultHandle result = Native.rp_result_new();
        result.Check(Native.rp_solve_start(handle, result));
        return result;
    }

    private static Plan Follow(ResultHandle started, CancellationToken cancellationToken, IProgress<SolveProgress>? progress) =>
        Plan.Take(started, result =>
        {
            using CancellationTokenRegistration cancel = cancellationToken.Register(() => Native.rp_result_cancel(result));
            int state;
            do
            {
                result.Check(Native.rp_result_wait(result, progress is null ? -1 : ReportMilliseconds, out state));
                result.Check(Native.rp_result_poll(result, out _, out double objective, out double bound, out double seconds));
                progress?.Report(new SolveProgress(Plan.Present(objective), Plan.Present(bound), Plan.Time(seconds)));
            }
            while (state == Native.RP_STATE_RUNNING);
        });
}
