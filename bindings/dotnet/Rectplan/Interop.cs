using System;
using System.Runtime.InteropServices;
using System.Text;

namespace Rectplan;

internal delegate int TextOut(byte[]? buffer, int capacity, out int needed);

internal delegate int TextOut<T>(T source, byte[]? buffer, int capacity, out int needed);

internal delegate int ItemTextOut(ResultHandle result, int index, byte[]? buffer, int capacity, out int needed);

/// <summary>A handle of the library, which keeps the message of its last error.</summary>
internal abstract class LibraryHandle : SafeHandle
{
    protected LibraryHandle() : base(IntPtr.Zero, ownsHandle: true) { }

    public override bool IsInvalid => handle == IntPtr.Zero;

    protected abstract int ReadError(byte[]? buffer, int capacity, out int needed);

    internal void Check(int code)
    {
        if (code != Native.RP_OK)
            throw new RectplanException((ErrorCode)code, Utf8.Read(ReadError));
    }
}

internal sealed class ProblemHandle : LibraryHandle
{
    protected override int ReadError(byte[]? buffer, int capacity, out int needed) =>
        Native.rp_problem_error(this, buffer, capacity, out needed);

    protected override bool ReleaseHandle() => Native.rp_problem_free(handle) == Native.RP_OK;
}

internal sealed class ResultHandle : LibraryHandle
{
    protected override int ReadError(byte[]? buffer, int capacity, out int needed) =>
        Native.rp_result_error(this, buffer, capacity, out needed);

    protected override bool ReleaseHandle() => Native.rp_result_free(handle) == Native.RP_OK;
}

/// <summary>Text crosses as bytes, since netstandard2.0 cannot marshal a string as UTF-8.</summary>
internal static class Utf8
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    internal static byte[] Bytes(string text)
    {
        if (text is null)
            throw new ArgumentNullException(nameof(text));
        if (text.IndexOf('\0') >= 0)
            throw new RectplanException(ErrorCode.Invalid, "text may not hold a NUL character");
        return Strict.GetBytes(text + "\0");
    }

    internal static string Read<T>(TextOut<T> read, T source) =>
        Read((byte[]? buffer, int capacity, out int needed) => read(source, buffer, capacity, out needed));

    internal static string Read(ItemTextOut read, ResultHandle result, int index) =>
        Read((byte[]? buffer, int capacity, out int needed) => read(result, index, buffer, capacity, out needed));

    internal static string Read(TextOut read)
    {
        // Another thread may make the text longer between two calls.
        for (var buffer = new byte[256]; ;)
        {
            int code = read(buffer, buffer.Length, out int needed);
            if (code == Native.RP_OK)
                return Strict.GetString(buffer, 0, needed - 1);
            if (code != Native.RP_ERROR_BUFFER_TOO_SMALL)
                throw new RectplanException((ErrorCode)code, Read(Native.rp_code_text, code));
            buffer = new byte[needed];
        }
    }
}
