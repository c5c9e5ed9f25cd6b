/** The outermost skipped suite around a test, or else the test. */
function skippedWhole(task) {
  const { parent } = task
  return parent.type === 'suite' && parent.options.mode === 'skip' ? skippedWhole(parent) : task
}

/** Ends a run with the suites that this machine had to skip, and a plain line of counts. */
export class SummaryReporter {
  onTestRunEnd(modules, unhandledErrors) {
    const tests = modules.flatMap((module) => [...module.children.allTests()])
    const inState = (state) => tests.filter((test) => test.result().state === state)
    const skipped = inState('skipped')

    const leftOut = skipped.filter((test) => test.meta().needsFullRun)
    if (leftOut.length > 0)
      console.log(`${leftOut.length} tests need a JVM, a database or the build: see npm test.`)

    const lines = skipped
      .filter((test) => test.meta().missing)
      .map((test) => `"${skippedWhole(test).name}": needs ${test.meta().missing}`)
    if (lines.length > 0) console.log(['Skipped on this machine:', ...new Set(lines)].join('\n  '))
    if (skipped.length === 0) console.log('No test was skipped.')

    // A file that does not load, or a hook that throws, fails no single test.
    const groups = modules.flatMap((module) => [module, ...module.children.allSuites()])
    const broken = groups.filter((group) => group.errors().length > 0)
    const failed = inState('failed').length + broken.length + unhandledErrors.length
    console.log(`${inState('passed').length} passed, ${failed} failed`)
  }
}
