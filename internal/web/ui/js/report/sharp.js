// A canvas is printed as the pixels that it has, so the report's charts are drawn finer than a plain screen needs.
// uPlot reads the ratio as it loads, so this module must be imported first.
Object.defineProperty(window, "devicePixelRatio", { value: Math.max(2, devicePixelRatio) });
