using System;

namespace Rectplan;

/// <summary>Why a call failed.</summary>
public enum ErrorCode
{
    /// <summary>The library does not know a handle.</summary>
    Handle = Native.RP_ERROR_HANDLE,
    /// <summary>An index is out of range.</summary>
    Argument = Native.RP_ERROR_ARGUMENT,
    /// <summary>The input cannot be read, or holds a value that no job may have.</summary>
    Invalid = Native.RP_ERROR_INVALID,
    /// <summary>The job is valid, but this release cannot honour one of its rules.</summary>
    Unsupported = Native.RP_ERROR_UNSUPPORTED,
    /// <summary>A plan given by the caller breaks a rule of its job.</summary>
    WrongPlan = Native.RP_ERROR_WRONG_PLAN,
    /// <summary>The operating system refused something, such as a thread.</summary>
    System = Native.RP_ERROR_SYSTEM,
    /// <summary>A fault of the library itself.</summary>
    Internal = Native.RP_ERROR_INTERNAL,
}

/// <summary>A call that the library refused. The message names the field and the cause.</summary>
public sealed class RectplanException : Exception
{
    internal RectplanException(ErrorCode code, string message) : base(message) => Code = code;

    /// <summary>The kind of failure.</summary>
    public ErrorCode Code { get; }
}
