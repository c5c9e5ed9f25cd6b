// Vitest records 100 frames for each error. The property tests provoke errors by the hundred
// thousand, and would spend a fifth of their time on that.
Error.stackTraceLimit = 6
