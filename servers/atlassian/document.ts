/** Atlassian Document Format, in which Jira and Confluence keep rich text. */
export interface Node {
  type: string;
  version?: 1;
  text?: string;
  attrs?: { text?: string; url?: string; level?: number };
  marks?: { attrs?: { href?: string } }[];
  content?: Node[];
}

export const toText = (document: Node | null | undefined): string => (document ? render(document).trim() : '');

function render({ type, text, attrs, marks, content = [] }: Node): string {
  const inner = content.map(render).join('');
  const link = marks?.find((mark) => mark.attrs?.href)?.attrs?.href;
  switch (type) {
    case 'text':
      return link && link !== text ? `[${text}](${link})` : (text ?? '');
    case 'hardBreak':
    case 'paragraph':
    case 'tableRow':
      return `${inner}\n`;
    case 'heading':
      return `${'#'.repeat(attrs?.level ?? 1)} ${inner}\n`;
    case 'codeBlock':
      return `\`\`\`\n${inner}\n\`\`\`\n`;
    case 'listItem':
    case 'taskItem':
      return `- ${inner.trim().replaceAll('\n', '\n  ')}\n`;
    case 'tableCell':
    case 'tableHeader':
      return `| ${inner.trim().replaceAll('\n', ' ')} `;
    default:
      // Mentions, emoji and link cards carry their text as attributes.
      return attrs?.text ?? attrs?.url ?? inner;
  }
}

export function fromText(text: string): Node {
  // An empty text node is not valid.
  const paragraph = (line: string): Node => ({
    type: 'paragraph',
    content: line ? [{ type: 'text', text: line }] : [],
  });
  return { type: 'doc', version: 1, content: text.split(/\r?\n/).map(paragraph) };
}
