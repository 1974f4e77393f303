using System;

namespace Rectplan;

/// <summary>Hands a typed job to the library, field by field.</summary>
internal sealed class JobWriter
{
    private static readonly string[] Goals = { "max_value", "min_cost", "min_length" };
    private static readonly string[] KindsOfCut = { "free", "guillotine" };
    private static readonly string[] FirstCuts = { "any", "along_length", "along_width" };
    private static readonly string[] Methods = { "auto", "paper" };

    private readonly ProblemHandle handle;
    private readonly Func<byte[], double, int> setNumber;
    private readonly Func<byte[], byte[], int> setText;

    /// <summary>Writes the fields of the job itself, of one sheet or of one part.</summary>
    private JobWriter(ProblemHandle handle, Func<byte[], double, int> setNumber, Func<byte[], byte[], int> setText) =>
        (this.handle, this.setNumber, this.setText) = (handle, setNumber, setText);

    internal static void Write(ProblemHandle handle, Job job)
    {
        var to = new JobWriter(
            handle,
            (field, value) => Native.rp_problem_set_number(handle, field, value),
            (field, value) => Native.rp_problem_set_text(handle, field, value));
        to.Word("goal", (int)job.Goal, Goals);
        to.Text("unit", job.Unit);
        to.Number("kerf", job.Kerf);
        to.Word("cuts", (int?)job.Cuts, KindsOfCut);
        to.Number("max_stages", job.MaxStages);
        to.Word("first_cut", (int?)job.FirstCut, FirstCuts);
        to.Number("min_strip", job.MinStrip);
        to.Number("trimming_cuts", job.TrimmingCuts is bool allowed ? (allowed ? 1 : 0) : null);
        to.Number("min_offcut.length", job.MinOffcut?.Length);
        to.Number("min_offcut.width", job.MinOffcut?.Width);
        to.Number("layout_cost", job.LayoutCost);
        to.Number("options.time_limit", job.Options.TimeLimit?.TotalSeconds);
        to.Number("options.threads", job.Options.Threads);
        to.Integer("options.seed", job.Options.Seed);
        to.Integer("options.work_limit", job.Options.WorkLimit);
        to.Number("options.memory_limit", job.Options.MemoryLimit);
        to.Number("options.gap", job.Options.Gap);
        to.Word("options.method", (int?)job.Options.Method, Methods);
        job.Sheets.ForEach(sheet => Write(handle, sheet));
        job.Parts.ForEach(part => Write(handle, part));
    }

    private static void Write(ProblemHandle handle, Sheet sheet)
    {
        handle.Check(Native.rp_problem_add_sheet(handle, sheet.Length, sheet.Width, out int index));
        var to = new JobWriter(
            handle,
            (field, value) => Native.rp_problem_set_sheet_number(handle, index, field, value),
            (field, value) => Native.rp_problem_set_sheet_text(handle, index, field, value));
        to.Text("name", sheet.Name);
        to.Number("quantity", sheet.Quantity);
        to.Number("cost", sheet.Cost);
        to.Text("material", sheet.Material);
        to.Edges("trim", sheet.Trim);
        foreach (Area defect in sheet.Defects)
            handle.Check(Native.rp_problem_add_defect(handle, index, defect.X, defect.Y, defect.Length, defect.Width));
    }

    private static void Write(ProblemHandle handle, Part part)
    {
        handle.Check(Native.rp_problem_add_part(handle, part.Length, part.Width, part.Quantity, part.Rotate ? 1 : 0, out int index));
        var to = new JobWriter(
            handle,
            (field, value) => Native.rp_problem_set_part_number(handle, index, field, value),
            (field, value) => Native.rp_problem_set_part_text(handle, index, field, value));
        to.Text("name", part.Name);
        to.Number("min_quantity", part.MinQuantity);
        to.Number("value", part.Value);
        to.Text("material", part.Material);
        to.Edges("banding", part.Banding);
    }

    private void Number(string field, double? value)
    {
        if (value is double number)
            handle.Check(setNumber(Utf8.Bytes(field), number));
    }

    private void Integer(string field, long? value)
    {
        if (value is long integer)
            handle.Check(Native.rp_problem_set_integer(handle, Utf8.Bytes(field), integer));
    }

    private void Text(string field, string? value)
    {
        if (value is not null)
            handle.Check(setText(Utf8.Bytes(field), Utf8.Bytes(value)));
    }

    /// <summary>A value outside its enum goes as a number, which the library refuses by name.</summary>
    private void Word(string field, int? choice, string[] words)
    {
        if (choice >= 0 && choice < words.Length)
            Text(field, words[choice.Value]);
        else
            Number(field, choice);
    }

    private void Edges(string field, Edges? edges)
    {
        Number(field + ".left", edges?.Left);
        Number(field + ".right", edges?.Right);
        Number(field + ".bottom", edges?.Bottom);
        Number(field + ".top", edges?.Top);
    }
}
