import { brushTool, eraserTool } from './brush';
import { clickTool } from './click';
import { depthBrushTool } from './depth-brush';
import { faceTool } from './face';
import { graphCutTool } from './graph-cut';
import { penTool } from './pen';
import { scissorsTool } from './scissors';
import { selectTool } from './select';
import type { Tool } from './tool';

/** In the order of the tool rail. */
export const tools: readonly Tool[] = [
  selectTool,
  clickTool,
  graphCutTool,
  scissorsTool,
  penTool,
  brushTool,
  eraserTool,
  faceTool,
  depthBrushTool,
];

export function toolOf(id: string): Tool {
  return tools.find((tool) => tool.id === id) ?? selectTool;
}
