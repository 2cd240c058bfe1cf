import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

// The node serves a process's pages and routes under its id.
const base = '/__package__:__package__:__publisher__/';

// `pkit dev-ui` sets this. The development server passes these paths on to the node. List your own routes here too.
const node = process.env.VITE_NODE_URL ?? 'http://localhost:8080';

export default defineConfig({
  base,
  plugins: [react()],
  build: { outDir: '../pkg/ui', emptyOutDir: true },
  server: {
    proxy: { '/our': node, [`${base}api`]: node },
  },
});
